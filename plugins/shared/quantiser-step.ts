/** The quantiser's step, in 64ths of a sample value. */
export function stepOf(qp: number, bitDepth: number): number {
  return [40, 45, 51, 57, 64, 72][qp % 6] << (Math.floor(qp / 6) + bitDepth - 8);
}
