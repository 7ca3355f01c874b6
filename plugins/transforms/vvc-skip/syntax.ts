// residual_ts_coding, H.266 7.3.11.12. Levels lie in scan order. They are coded forwards, with no last position, and
// look left and up for their contexts.
import type { CodecMemory, Coder, Levels, PluginContext } from 'intralab/plugin';
import { checked, codeRemainder } from '../../shared/vvc-levels/remainder.js';
import { vvcContexts } from '../../vvc-contexts.js';
import {
  ABOVE_1,
  ABOVE_3,
  DIFFERENCE_ABOVE_1,
  DIFFERENCE_SIGN,
  GROUP_FLAG,
  NO_GROUP,
  NO_POSITION,
  PARITY,
  RICE,
  SIGN,
  SIGNIFICANCE,
} from './assembly/records.js';
import type { Order } from './order.js';

/** In the order of assembly/records.ts. */
const INIT_VALUES = [18, 20, 38, 25, 28, 38, 11, 5, 5, 11, 10, 3, 3, 3, 12, 17, 46, 14, 28, 25, 46];
const SHIFTS = [5, 8, 8, 13, 13, 8, 4, 2, 1, 6, 1, 1, 1, 1, 1, 4, 4, 6, 5, 8, 8];

/** The larger neighbour's magnitude is sent as 1, and those below it move up. */
export function codeOf(magnitude: number, predicted: number): number {
  if (magnitude === 0 || magnitude > predicted) return magnitude;
  return magnitude === predicted ? 1 : magnitude + 1;
}

function magnitudeOf(code: number, predicted: number): number {
  if (code === 0 || code > predicted) return code;
  return code === 1 ? predicted : code - 1;
}

/** The larger magnitude of a position's two neighbours. */
function predictedAt(values: Int16Array, entries: Uint16Array, position: number): number {
  const left = entries[4 * position + 1];
  const above = entries[4 * position + 2];
  return Math.max(
    left === NO_POSITION ? 0 : Math.abs(values[left]),
    above === NO_POSITION ? 0 : Math.abs(values[above]),
  );
}

/** Transform skip and BDPCM share these contexts, so each codec declares them once. */
const FIRST_CONTEXTS = new WeakMap<CodecMemory, number>();

export class SkipSyntax {
  readonly firstContext: number;
  /** By scan position: −1, 0 or 1. */
  private readonly signs = new Int8Array(NO_POSITION + 1);
  private readonly codedGroups = new Uint8Array(NO_GROUP + 1);
  /** By position in the group: the code in hand, and as much of it as has been coded. */
  private readonly wanted = new Int32Array(16);
  private readonly known = new Int32Array(16);
  private binsLeft = 0;

  /** Levels that `areDifferences` (BDPCM) are sent as they are, and not by their neighbours' magnitudes. */
  constructor(
    { kernels: { memory }, syntax, qp }: PluginContext<unknown>,
    private readonly areDifferences: boolean,
  ) {
    this.firstContext = FIRST_CONTEXTS.get(memory) ?? syntax.contexts(vvcContexts(qp, INIT_VALUES, SHIFTS));
    FIRST_CONTEXTS.set(memory, this.firstContext);
  }

  code(coder: Coder, order: Order, levels: Levels): void {
    const { codedGroups, signs } = this;
    const { area, groupSize, entries } = order;
    const { values } = levels;
    let anyCoded = 0;
    this.binsLeft = order.budget;
    for (let first = 0, group = 0; first < area; first += groupSize, group++) {
      let any = 0;
      for (let position = first; position < first + groupSize; position++) {
        any |= values[position];
        signs[position] = 0;
      }
      const context =
        this.firstContext + GROUP_FLAG + codedGroups[entries[4 * first + 3]] + codedGroups[entries[4 * first + 7]];
      codedGroups[group] = !anyCoded && first + groupSize === area ? 1 : coder.bin(context, any ? 1 : 0);
      if (codedGroups[group] === 0) continue;
      anyCoded = 1;
      const flagged = this.codeFirstFlags(coder, order, values, first);
      this.codeRest(coder, order, values, first, flagged, this.codeLaterFlags(coder, flagged));
    }
    // The first group that is coded is within the budget, and so has a level.
    levels.count = area;
    while (values[levels.count - 1] === 0) levels.count--;
  }

  /** Significance, sign, above 1 and parity. Returns how many positions the budget lasted for. */
  private codeFirstFlags(coder: Coder, { groupSize, entries }: Order, values: Int16Array, first: number): number {
    const { signs, wanted, known, firstContext, areDifferences } = this;
    let hasLevel = false;
    let n = 0;
    for (; n < groupSize && this.binsLeft >= 4; n++) {
      const position = first + n;
      const left = signs[entries[4 * position + 1]];
      const above = signs[entries[4 * position + 2]];
      const neighbours = (left & 1) + (above & 1);
      const level = values[position];
      wanted[n] = codeOf(Math.abs(level), level === 0 || areDifferences ? 0 : predictedAt(values, entries, position));
      known[n] = 1;
      if (hasLevel || n < groupSize - 1) {
        known[n] = coder.bin(firstContext + SIGNIFICANCE + neighbours, level === 0 ? 0 : 1);
        this.binsLeft--;
      }
      if (known[n] === 0) continue;
      hasLevel = true;
      const leaning = left + above === 0 ? 0 : left + above > 0 ? 1 : 2;
      signs[position] =
        1 - 2 * coder.bin(firstContext + (areDifferences ? DIFFERENCE_SIGN : SIGN) + leaning, level >>> 31);
      this.binsLeft -= 2;
      if (
        coder.bin(firstContext + (areDifferences ? DIFFERENCE_ABOVE_1 : ABOVE_1 + neighbours), wanted[n] > 1 ? 1 : 0)
      ) {
        known[n] = 2 + coder.bin(firstContext + PARITY, wanted[n] & 1);
        this.binsLeft--;
      }
    }
    return n;
  }

  /** Above 3, 5, 7 and 9. Returns how many positions the budget lasted for. */
  private codeLaterFlags(coder: Coder, flagged: number): number {
    const { wanted, known } = this;
    let n = 0;
    for (; n < flagged && this.binsLeft >= 4; n++) {
      for (let flag = 0; flag < 4 && known[n] >= 2 * flag + 2; flag++) {
        known[n] += 2 * coder.bin(this.firstContext + ABOVE_3 + flag, wanted[n] > known[n] ? 1 : 0);
        this.binsLeft--;
      }
    }
    return n;
  }

  /** Remainders; and past the budget, whole magnitudes with their signs. */
  private codeRest(
    coder: Coder,
    order: Order,
    values: Int16Array,
    first: number,
    flagged: number,
    extended: number,
  ): void {
    const { wanted, known } = this;
    for (let n = 0; n < flagged; n++) {
      let code = known[n];
      if (code === 0) continue;
      if (code >= (n < extended ? 10 : 2)) code += 2 * codeRemainder(coder, (wanted[n] - code) >> 1, RICE);
      const magnitude = this.areDifferences ? code : magnitudeOf(code, predictedAt(values, order.entries, first + n));
      values[first + n] = checked(magnitude * this.signs[first + n]);
    }
    for (let position = first + flagged; position < first + order.groupSize; position++) {
      const magnitude = codeRemainder(coder, Math.abs(values[position]), RICE);
      if (magnitude > 0) values[position] = checked(coder.bypass(values[position] >>> 31, 1) ? -magnitude : magnitude);
    }
  }
}
