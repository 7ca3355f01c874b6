// Plain twins of assembly/measures.ts.

const absoluteSum = (values: readonly number[]): number => values.reduce((sum, value) => sum + Math.abs(value), 0);

export function absoluteRatio(a: Uint16Array, b: Uint16Array, c: Int16Array): number {
  return absoluteSum(Array.from(a, (value, i) => value - b[i])) / Math.max(absoluteSum([...c]), 1);
}

/** The block's rows follow each other without gaps. */
export function unevenness(samples: Uint16Array, width: number, height: number, floor: number): number {
  const quarterOf = (i: number): number => Number(i % width >= width / 2) + 2 * Number(i >= (width * height) / 2);
  const energies = [0, 1, 2, 3].map((quarter) => {
    const own = [...samples].filter((_, i) => quarterOf(i) === quarter);
    return absoluteSum(own.map((value) => value * value)) - absoluteSum(own) ** 2 / own.length + floor;
  });
  return Math.max(...energies) / Math.min(...energies);
}
