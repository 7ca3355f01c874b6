// What residual bins cost while the contexts stand still, for the plain twins of the quantisation kernels.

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

export type BinCost = (context: number, bin: number) => number;

function remainderBits(value: number, rice: number): number {
  if (value < 4 << rice) return (value >> rice) + 1 + rice;
  let length = rice + 1;
  for (let rest = value - (4 << rice); rest >= 1 << length; length++) rest -= 1 << length;
  return 4 + (length - rice) + length;
}

export function lastBits(scan: PlainScan, position: number, cost: BinCost): number {
  const sideBits = (value: number, contexts: Uint8Array): number => {
    const prefix = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24].findLastIndex((first) => first <= value);
    let bits = prefix < 4 ? 0 : (prefix >> 1) - 1;
    for (let i = 0; i <= prefix && i < contexts.length; i++) bits += cost(contexts[i], i < prefix ? 1 : 0);
    return bits;
  };
  return sideBits(scan.columnOf(position), scan.lastXContexts) + sideBits(scan.rowOf(position), scan.lastYContexts);
}

/** Prices the levels of one group, in coding order. `levels` must be final in the groups after it. */
export class GroupRates {
  /** The magnitudes accepted so far. */
  readonly earlier: number[] = [];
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

  /** Whether any greater-than-1 flag so far was set. */
  get hasLarge(): boolean {
    return this.earlier.some((level, i) => i < 8 && level > 1);
  }

  groupFlag(bin: number): number {
    return this.cost(this.scan.groupContext + (this.neighbours > 0 ? 1 : 0), bin);
  }

  significance(n: number, bin: number): number {
    return this.cost(this.scan.significance[(this.group > 0 ? 64 : 0) + 16 * this.neighbours + n], bin);
  }

  /** The sign and the magnitude. */
  level(level: number): number {
    const { earlier, scan, set, hasLarge } = this;
    const rice = earlier.reduce((order, other) => (other > 3 << order ? Math.min(order + 1, 4) : order), 0);
    if (earlier.length >= 8) return 1 + remainderBits(level - 1, rice);
    const context = scan.greater1Context + 4 * set + (hasLarge ? 0 : Math.min(earlier.length + 1, 3));
    const bits = 1 + this.cost(context, level > 1 ? 1 : 0);
    if (level === 1) return bits;
    if (hasLarge) return bits + remainderBits(level - 2, rice);
    return (
      bits + this.cost(scan.greater2Context + set, level > 2 ? 1 : 0) + (level > 2 ? remainderBits(level - 3, rice) : 0)
    );
  }
}
