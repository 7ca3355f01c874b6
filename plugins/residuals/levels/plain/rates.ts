// What residual bins are taken to cost while the contexts stand still, for the plain twins of the quantisation kernels.
// Costs are in 32nds of a bit. Those of magnitudes and of the last position are rounded to eighths.
import { PARTS } from '../assembly/records.js';

/** The parts of a scan that pricing needs. */
export interface PlainScan {
  readonly groupPlaces: Uint8Array;
  readonly significance: Uint8Array;
  readonly lastXContexts: Uint8Array;
  readonly lastYContexts: Uint8Array;
  readonly groupContext: number;
  readonly greater1Context: number;
  readonly greater2Context: number;
  readonly laterSet: number;
  columnOf(position: number): number;
  rowOf(position: number): number;
}

/** In bits. */
export type BinCost = (context: number, bin: number) => number;

const EIGHTH = PARTS / 8;
const log2 = (value: number): number => 31 - Math.clz32(value);
const partsOf = (bits: number): number => Math.min(Math.round(bits * PARTS), 255);

/** Past 15 steps of the Rice code, this is only about right. */
function remainderBits(value: number, rice: number): number {
  const steps = value >> rice;
  if (steps < 3) return steps + 1 + rice;
  return 2 * (steps < 16 ? log2(steps - 2) : log2(steps)) + 4 + rice;
}

export function lastCost(scan: PlainScan, position: number, cost: BinCost): number {
  const eighths = (value: number, contexts: Uint8Array): number => {
    const prefix = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24].findLastIndex((first) => first <= value);
    let parts = prefix < 4 ? 0 : PARTS * ((prefix >> 1) - 1);
    for (let i = 0; i <= prefix && i < contexts.length; i++) parts += partsOf(cost(contexts[i], i < prefix ? 1 : 0));
    return Math.round(parts / EIGHTH);
  };
  const both = eighths(scan.columnOf(position), scan.lastXContexts) + eighths(scan.rowOf(position), scan.lastYContexts);
  return EIGHTH * Math.min(both, 255);
}

/** Prices the bins of one group. `levels` must be final in the groups after it. */
export class GroupRates {
  private readonly neighbours: number;
  private readonly set: number;

  constructor(
    private readonly scan: PlainScan,
    private readonly cost: BinCost,
    private readonly group: number,
    levels: Int16Array,
    previousHadLarge: boolean,
  ) {
    const hasLevels = (offset: number): boolean => {
      const other = scan.groupPlaces.indexOf(scan.groupPlaces[group] + offset);
      return other >= 0 && levels.subarray(16 * other, 16 * other + 16).some((level) => level !== 0);
    };
    this.neighbours = (hasLevels(1) ? 1 : 0) + (hasLevels(16) ? 2 : 0);
    this.set = (group > 0 ? scan.laterSet : 0) + (previousHadLarge ? 1 : 0);
  }

  groupFlag(bin: number): number {
    return partsOf(this.cost(this.scan.groupContext + (this.neighbours > 0 ? 1 : 0), bin));
  }

  significance(n: number, bin: number): number {
    return partsOf(this.cost(this.scan.significance[(this.group > 0 ? 64 : 0) + 16 * this.neighbours + n], bin));
  }

  /** All the bins of a magnitude up to 255 at position n, if the group's others are as `guessed`. */
  level(n: number, magnitude: number, guessed: readonly number[]): number {
    if (magnitude === 0) return this.significance(n, 0);
    const { scan, set, cost } = this;
    const earlier = guessed.slice(n + 1).filter((other) => other > 0);
    const peak = Math.max(0, ...earlier);
    const base = earlier.length >= 8 ? 1 : peak > 1 ? 2 : 3;
    const greater1 = scan.greater1Context + 4 * set + (peak > 1 ? 0 : Math.min(earlier.length + 1, 3));
    const first = base > 1 ? partsOf(cost(greater1, magnitude > 1 ? 1 : 0)) : 0;
    const second = base > 2 && magnitude > 1 ? partsOf(cost(scan.greater2Context + set, magnitude > 2 ? 1 : 0)) : 0;
    const rice = [3, 6, 12, 24].filter((most) => peak > most).length;
    const bypassBits = 1 + (magnitude >= base ? remainderBits(magnitude - base, rice) : 0);
    return this.significance(n, 1) + EIGHTH * Math.min(Math.ceil((first + second) / EIGHTH) + 8 * bypassBits, 255);
  }
}
