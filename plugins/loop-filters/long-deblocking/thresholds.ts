// The thresholds β and tC of H.266 8.8.3.6.2.

/** For 10 bits. */
// biome-ignore format: a table
const TC = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 4, 4, 4,
  4, 5, 5, 5, 5, 7, 7, 8, 9, 10, 10, 11, 13, 14, 15, 17, 19, 21, 24, 25, 29, 33,
  36, 41, 45, 51, 57, 64, 71, 80, 89, 100, 112, 125, 141, 157, 177, 198, 222, 250, 280, 314, 352, 395,
];

/** For 8 bits. */
// biome-ignore format: a table
const BETA = [
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8, 9, 10, 11,
  12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48,
  50, 52, 54, 56, 58, 60, 62, 64, 66, 68, 70, 72, 74, 76, 78, 80, 82, 84, 86, 88,
];

function lookUp(table: readonly number[], q: number): number {
  return table[Math.min(Math.max(q, 0), table.length - 1)];
}

/** How uneven an edge's surroundings may be for it to be filtered. */
export function betaAt(qp: number, offset: number, bitDepth: number): number {
  return lookUp(BETA, qp + 2 * offset) << (bitDepth - 8);
}

/** How far a sample may move. */
export function tcAt(qp: number, offset: number, bitDepth: number, strength = 2): number {
  const tc = lookUp(TC, qp + 2 * (strength - 1) + 2 * offset);
  return bitDepth < 10 ? (tc + 2) >> (10 - bitDepth) : tc << (bitDepth - 10);
}
