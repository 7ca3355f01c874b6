// The plain twin of assembly/least-squares.ts.

/** The coefficients, in 4096ths, of the first `terms` values of each row that best give its last value. */
export function fitPlainly(rows: readonly (readonly number[])[], terms: number, ridge: number): number[] {
  const system = Array.from({ length: terms }, (_, i) =>
    Array.from({ length: terms + 1 }, (_, j) => {
      const sum = rows.reduce((total, row) => total + row[i] * row[j < terms ? j : row.length - 1], 0);
      return BigInt(sum + (i === j ? ridge : 0)) << 6n;
    }),
  );
  const least = BigInt(ridge) << 6n;
  const factors = system.map((row, k) => {
    const divided = row.map((value) => (value << 16n) / (row[k] > least ? row[k] : least));
    for (let i = k + 1; i < terms; i++) for (let j = i; j <= terms; j++) system[i][j] -= (divided[i] * row[j]) >> 16n;
    return divided;
  });
  const solution: number[] = [];
  for (let k = terms - 1; k >= 0; k--) {
    let value = factors[k][terms];
    for (let j = k + 1; j < terms; j++) value -= (factors[k][j] * BigInt(solution[j])) >> 16n;
    solution[k] = Math.min(Math.max(Number(value), -524000), 524000);
  }
  return solution.map((value) => (value + 8) >> 4);
}
