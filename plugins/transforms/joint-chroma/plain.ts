// The twins of the kernels.
const saturated = (value: number): number => Math.min(Math.max(value, -32768), 32767);

export function join(carrier: Int16Array, other: Int16Array, sign: number, shift: number): void {
  for (let i = 0; i < carrier.length; i++) {
    const sum = saturated(saturated(carrier[i] << shift) + saturated(sign * other[i]));
    carrier[i] = (saturated(sum << shift) * (shift === 0 ? 16383 : 6554) + 16384) >> 15;
    other[i] = 0;
  }
}

export function derive(carrier: Int16Array, other: Int16Array, sign: number, shift: number): void {
  for (let i = 0; i < carrier.length; i++) other[i] = saturated(sign * carrier[i]) >> shift;
}
