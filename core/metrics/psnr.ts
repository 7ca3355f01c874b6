import type { Plane } from '../picture/picture.js';

export function meanSquaredError(reference: Plane, decoded: Plane): number {
  const [a, b] = [reference.samples, decoded.samples];
  let sum = 0;
  for (let i = 0; i < a.length; i++) {
    const difference = a[i] - b[i];
    sum += difference * difference;
  }
  return sum / a.length;
}

/** In decibels, infinite for no error. The peak is HM's, `255 << (bitDepth - 8)`, so that depths compare. */
export function psnr(mse: number, bitDepth: number): number {
  return 10 * Math.log10((255 << (bitDepth - 8)) ** 2 / mse);
}

/** The 6:1:1 mean of the three planes' PSNR. */
export function yuvPsnr(y: number, u: number, v: number): number {
  return (6 * y + u + v) / 8;
}
