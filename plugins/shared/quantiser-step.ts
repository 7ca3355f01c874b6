/** The quantiser's step, in 64ths of a sample value. Above 8 bits a QP may be negative. */
export function stepOf(qp: number, bitDepth: number): number {
  const sixths = qp + 6 * (bitDepth - 8);
  return [40, 45, 51, 57, 64, 72][sixths % 6] << Math.floor(sixths / 6);
}
