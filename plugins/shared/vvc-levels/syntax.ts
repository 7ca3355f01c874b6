// residual_coding, H.266 7.3.11.11. Levels lie in scan order. Under dependent quantisation they are held in half
// steps, as TransCoeffLevel is: twice the coded magnitude, less 1 in states 2 and 3.
import type { Coder, Levels } from 'intralab/plugin';
import { ABOVE_1, ABOVE_3, NO_GROUP, PARITY } from './assembly/records.js';
import { checked, codeRemainder } from './remainder.js';
import type { Scan } from './scan.js';
import { magnitudeContext, riceOf, shareOf, significanceContext, Templates } from './templates.js';

/** The state after a level, in two bits for each 2 × state + parity. */
const TRANSITIONS = 0b01_11_11_01_00_10_10_00;

export function nextState(state: number, magnitude: number): number {
  return (TRANSITIONS >> (4 * state + 2 * (magnitude & 1))) & 3;
}

export function prefixOf(position: number): number {
  if (position < 4) return position;
  const magnitude = 31 - Math.clz32(position);
  return 2 * magnitude + ((position >> (magnitude - 1)) & 1);
}

function codeLastSuffix(coder: Coder, position: number, prefix: number): number {
  if (prefix < 4) return prefix;
  const length = (prefix >> 1) - 1;
  const first = (2 + (prefix & 1)) << length;
  return first + coder.bypass(position - first, length);
}

export class LevelSyntax {
  private readonly templates = new Templates();
  private readonly codedGroups = new Uint8Array(NO_GROUP + 1);
  /** The scan positions and the magnitudes of the current group's levels, in coding order, and their states. */
  private readonly positions = new Int32Array(16);
  private readonly magnitudes = new Int32Array(16);
  private readonly states = new Int32Array(16);
  private found = 0;
  private state = 0;
  private binsLeft = 0;

  /** `dependent` is 1 or 0. */
  constructor(
    private readonly firstContext: number,
    private readonly dependent: number,
    private readonly hidesSigns: boolean,
  ) {}

  code(coder: Coder, scan: Scan, levels: Levels): void {
    const { codedGroups } = this;
    const { groupLog2, neighbours } = scan;
    const { values } = levels;
    const last = this.codeLast(coder, scan, Math.max(levels.count - 1, 0));
    const lastGroup = last >> groupLog2;
    levels.count = last + 1;
    this.templates.begin(scan, last + 1);
    this.state = 0;
    this.binsLeft = scan.budget;
    for (let group = lastGroup; group >= 0; group--) {
      const first = group << groupLog2;
      const top = group === lastGroup ? last : first + (1 << groupLog2) - 1;
      const isFlagged = group > 0 && group < lastGroup;
      if (isFlagged) {
        let any = 0;
        for (let position = first; position <= top; position++) any |= values[position];
        const isNearCoded = codedGroups[neighbours[4 * group]] | codedGroups[neighbours[4 * group + 1]];
        if (!coder.bin(this.firstContext + scan.groupContext + isNearCoded, any ? 1 : 0)) continue;
      }
      codedGroups[group] = 1;
      const unflagged = this.codeFlags(coder, scan, values, top, first, last, isFlagged);
      this.codeRemainders(coder, scan, values);
      if (unflagged >= first) this.codeWhole(coder, scan, values, unflagged, first);
      if (this.found > 0) this.codeSigns(coder, values);
    }
    for (let group = 0; group <= lastGroup; group++) codedGroups[group] = 0;
  }

  private magnitudeOf(level: number): number {
    return (Math.abs(level) + this.dependent) >> this.dependent;
  }

  private codeLast(coder: Coder, scan: Scan, position: number): number {
    const x = scan.places[position] & 255;
    const y = (scan.places[position] >> 8) & 255;
    const xPrefix = this.codeLastPrefix(coder, x, scan.lastXContexts);
    const yPrefix = this.codeLastPrefix(coder, y, scan.lastYContexts);
    const column = codeLastSuffix(coder, x, xPrefix);
    return scan.positions[codeLastSuffix(coder, y, yPrefix) * scan.codedWidth + column];
  }

  private codeLastPrefix(coder: Coder, position: number, contexts: Uint8Array): number {
    const wanted = prefixOf(position);
    let prefix = 0;
    while (prefix < contexts.length && coder.bin(this.firstContext + contexts[prefix], prefix < wanted ? 1 : 0))
      prefix++;
    return prefix;
  }

  /** The context-coded bins, from `top` down to `first`. Returns the first position that the budget did not reach. */
  private codeFlags(
    coder: Coder,
    { places, setStride, lastMagnitude }: Scan,
    values: Int16Array,
    top: number,
    first: number,
    last: number,
    isFlagged: boolean,
  ): number {
    const { templates, firstContext, dependent } = this;
    let { state, binsLeft } = this;
    let found = 0;
    let position = top;
    for (; position >= first && binsLeft >= 4; position--) {
      const place = places[position];
      const cell = templates.cellOf(place);
      const template = templates.cells[cell];
      const wanted = this.magnitudeOf(values[position]);
      let magnitude = 1;
      if (position !== last && (position > first || found > 0 || !isFlagged)) {
        const set = (state >> 1) * (state - 1) * setStride;
        magnitude = coder.bin(firstContext + set + significanceContext(place, template), wanted > 0 ? 1 : 0);
        binsLeft--;
      }
      if (magnitude > 0) {
        const context = firstContext + (position === last ? lastMagnitude : magnitudeContext(place, template));
        binsLeft--;
        if (coder.bin(context + ABOVE_1, wanted > 1 ? 1 : 0)) {
          magnitude = 2 + coder.bin(context + PARITY, wanted & 1);
          magnitude += 2 * coder.bin(context + ABOVE_3, wanted > 3 ? 1 : 0);
          binsLeft -= 2;
        }
        templates.spread(cell, shareOf(magnitude, magnitude));
        this.note(found++, position, magnitude, state);
      }
      state = nextState(state, magnitude) & -dependent;
    }
    this.found = found;
    this.state = state;
    this.binsLeft = binsLeft;
    return position;
  }

  private note(index: number, position: number, magnitude: number, state: number): void {
    this.positions[index] = position;
    this.magnitudes[index] = magnitude;
    this.states[index] = state;
  }

  private codeRemainders(coder: Coder, scan: Scan, values: Int16Array): void {
    const { positions, magnitudes, templates } = this;
    for (let i = 0; i < this.found; i++) {
      if (magnitudes[i] < 4) continue;
      const cell = templates.cellOf(scan.places[positions[i]]);
      const wanted = (this.magnitudeOf(values[positions[i]]) - magnitudes[i]) >> 1;
      const rest = 2 * codeRemainder(coder, wanted, riceOf(templates.cells[cell], 4));
      magnitudes[i] += rest;
      templates.spread(cell, rest << 8);
    }
  }

  /** Past the budget, magnitudes take bypass bins alone. Zero is not the first code, as it is seldom the likeliest. */
  private codeWhole(coder: Coder, scan: Scan, values: Int16Array, top: number, first: number): void {
    const { templates } = this;
    for (let position = top; position >= first; position--) {
      const cell = templates.cellOf(scan.places[position]);
      const rice = riceOf(templates.cells[cell], 0);
      const zero = (1 + (this.state >> 1)) << rice;
      const wanted = this.magnitudeOf(values[position]);
      const code = codeRemainder(coder, wanted === 0 ? zero : wanted <= zero ? wanted - 1 : wanted, rice);
      const magnitude = code === zero ? 0 : code < zero ? code + 1 : code;
      if (magnitude > 0) {
        templates.spread(cell, magnitude << 8);
        this.note(this.found++, position, magnitude, this.state);
      }
      this.state = nextState(this.state, magnitude) & -this.dependent;
    }
  }

  private codeSigns(coder: Coder, values: Int16Array): void {
    const { positions, magnitudes, states, found, dependent } = this;
    const hidden = this.hidesSigns && positions[0] - positions[found - 1] > 3 ? 1 : 0;
    let signs = 0;
    let sum = 0;
    for (let i = 0; i < found; i++) {
      signs = 2 * signs + (values[positions[i]] >>> 31);
      sum += magnitudes[i];
    }
    signs = (coder.bypass(signs >> hidden, found - hidden) << hidden) | (sum & hidden);
    for (let i = 0; i < found; i++) {
      const level = (magnitudes[i] << dependent) - (states[i] >> 1);
      const sign = -((signs >> (found - 1 - i)) & 1);
      values[positions[i]] = checked((level ^ sign) - sign);
    }
  }
}
