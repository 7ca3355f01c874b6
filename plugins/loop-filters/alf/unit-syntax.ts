import type { Coder, Ctu, FlagElement, IndexElement, Syntax } from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';
import { type AlfCtu, type AlfSlice, FIXED_SET_COUNT, filterCounts, Part } from './parameters.js';

export const UNFILTERED: AlfCtu = [0, 0, 0, 0, 0];

/** A coding tree unit's choice of filters, H.266 7.3.11.2. */
export class UnitSyntax {
  /** By part, with a context for each number of neighbours that are on. */
  private readonly isOn: readonly FlagElement[];
  private readonly isSignalledSet: FlagElement;
  private readonly isLaterAlternative: FlagElement;
  private readonly set: IndexElement;

  constructor(syntax: Syntax, qp: number) {
    const flag = (initValues: number[], shifts: number[]) => syntax.flag(vvcContexts(qp, initValues, shifts));
    this.isOn = [
      flag([62, 39, 39], [0, 0, 0]),
      flag([54, 39, 39], [4, 0, 0]),
      flag([31, 39, 39], [1, 0, 0]),
      flag([18, 30, 31], [4, 1, 4]),
      flag([18, 30, 31], [4, 1, 4]),
    ];
    this.isSignalledSet = flag([46], [0]);
    this.isLaterAlternative = flag([11, 11], [0, 0]);
    this.set = syntax.uniform();
  }

  code(coder: Coder, held: AlfCtu, ctu: Ctu, slice: AlfSlice, earlier: readonly AlfCtu[]): AlfCtu {
    const left = ctu.left < 0 ? UNFILTERED : earlier[ctu.left];
    const above = ctu.above < 0 ? UNFILTERED : earlier[ctu.above];
    return filterCounts(slice).map((count, part) =>
      count === 0 ? 0 : this.codePart(coder, part, held[part], count, left[part], above[part]),
    );
  }

  /** A choice from 0 to `count`, given those of the neighbours. */
  codePart(coder: Coder, part: number, choice: number, count: number, left: number, above: number): number {
    if (!this.isOn[part].code(coder, choice > 0, Math.sign(left) + Math.sign(above))) return 0;
    if (part === Part.luma) return 1 + this.codeSet(coder, choice - 1, count - FIXED_SET_COUNT);
    let coded = 1;
    while (coded < count && this.codeIsLater(coder, part, choice > coded)) coded++;
    return coded;
  }

  private codeSet(coder: Coder, set: number, signalledCount: number): number {
    return signalledCount > 0 && this.isSignalledSet.code(coder, set >= FIXED_SET_COUNT)
      ? FIXED_SET_COUNT + this.set.code(coder, set - FIXED_SET_COUNT, signalledCount)
      : this.set.code(coder, set, FIXED_SET_COUNT);
  }

  private codeIsLater(coder: Coder, part: number, isLater: boolean): boolean {
    if (part >= Part.crossCb) return coder.bypass(isLater ? 1 : 0, 1) === 1;
    return this.isLaterAlternative.code(coder, isLater, part - Part.cb);
  }
}
