// The bins and contexts of H.266's levels, in one pass: each level is whole, with its sign, before the next begins.
// No budget limits the context-coded bins.
import type { Coder, Levels } from 'intralab/plugin';
import { ABOVE_1, ABOVE_3, NO_GROUP, PARITY } from '../../shared/vvc-levels/assembly/records.js';
import { checked, codeRemainder } from '../../shared/vvc-levels/remainder.js';
import type { Scan } from '../../shared/vvc-levels/scan.js';
import { prefixOf } from '../../shared/vvc-levels/syntax.js';
import { magnitudeContext, riceOf, shareOf, significanceContext } from '../../shared/vvc-levels/templates.js';
import { nextState, significanceSet } from './states.js';

const STRIDE = 34;

export class EightStateSyntax {
  /** What each level so far adds to a template, in a raster with margins to the right and below. */
  private readonly shares = new Int32Array(STRIDE * STRIDE);
  private readonly codedGroups = new Uint8Array(NO_GROUP + 1);

  constructor(private readonly firstContext: number) {}

  code(coder: Coder, scan: Scan, levels: Levels): void {
    const { shares, codedGroups, firstContext } = this;
    const { places, groupLog2, neighbours } = scan;
    const { values } = levels;
    const lastPlace = places[Math.max(levels.count - 1, 0)];
    const column = this.codeAxis(coder, lastPlace & 255, scan.lastXContexts);
    const row = this.codeAxis(coder, (lastPlace >> 8) & 255, scan.lastYContexts);
    const last = scan.positions[row * scan.codedWidth + column];
    levels.count = last + 1;
    shares.fill(0);
    codedGroups.fill(0);
    for (let group = last >> groupLog2, state = 0; group >= 0; group--) {
      const first = group << groupLog2;
      const top = Math.min(first + (1 << groupLog2) - 1, last);
      const isFlagged = group > 0 && group < last >> groupLog2;
      const context = scan.groupContext + (codedGroups[neighbours[4 * group]] | codedGroups[neighbours[4 * group + 1]]);
      if (isFlagged && !coder.bin(firstContext + context, Number(values.subarray(first, top + 1).some(Boolean))))
        continue;
      for (let position = top; position >= first; position--) {
        const place = places[position];
        const at = ((place >> 8) & 255) * STRIDE + (place & 255);
        const template =
          shares[at + 1] + shares[at + 2] + shares[at + STRIDE] + shares[at + STRIDE + 1] + shares[at + 2 * STRIDE];
        const wanted = (Math.abs(values[position]) + 1) >> 1;
        const isOwed = position === last || (isFlagged && position === first && codedGroups[group] === 0);
        const significance = significanceContext(place, template) + significanceSet(state) * scan.setStride;
        let magnitude = 0;
        if (isOwed || coder.bin(firstContext + significance, Number(wanted > 0))) {
          const magnitudes = position === last ? scan.lastMagnitude : magnitudeContext(place, template);
          magnitude = codeMagnitude(coder, wanted, firstContext + magnitudes, riceOf(template, 4));
          const halfSteps = 2 * magnitude - (state & 1);
          values[position] = checked(coder.bypass(values[position] >>> 31, 1) ? -halfSteps : halfSteps);
          shares[at] = shareOf(magnitude);
          codedGroups[group] = 1;
        }
        state = nextState(state, magnitude);
      }
    }
  }

  private codeAxis(coder: Coder, wanted: number, contexts: Uint8Array): number {
    const goesOn = (prefix: number): number =>
      coder.bin(this.firstContext + contexts[prefix], Number(prefix < prefixOf(wanted)));
    let prefix = 0;
    while (prefix < contexts.length && goesOn(prefix)) prefix++;
    if (prefix < 4) return prefix;
    const length = (prefix >> 1) - 1;
    return ((2 + (prefix & 1)) << length) + coder.bypass(wanted & ((1 << length) - 1), length);
  }
}

/** A magnitude above 0. */
function codeMagnitude(coder: Coder, wanted: number, context: number, rice: number): number {
  if (!coder.bin(context + ABOVE_1, Number(wanted > 1))) return 1;
  const parity = coder.bin(context + PARITY, wanted & 1);
  if (!coder.bin(context + ABOVE_3, Number(wanted > 3))) return 2 + parity;
  return 4 + parity + 2 * codeRemainder(coder, (wanted - 4) >> 1, rice);
}
