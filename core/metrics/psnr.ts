import type { Plane } from '../picture/picture.js';

function squaredError(a: Uint16Array, b: Uint16Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const difference = a[i] - b[i];
    sum += difference * difference;
  }
  return sum;
}

/** Row by row, since a function that is called often is compiled once, and one long loop again for each picture. */
export function meanSquaredError({ samples, width }: Plane, decoded: Plane): number {
  let sum = 0;
  for (let row = 0; row < samples.length; row += width) sum += squaredError(samples, decoded.samples, row, row + width);
  return sum / samples.length;
}

/** In decibels, infinite for no error. The peak is HM's, `255 << (bitDepth - 8)`, so that depths compare. */
export function psnr(mse: number, bitDepth: number): number {
  return 10 * Math.log10((255 << (bitDepth - 8)) ** 2 / mse);
}

/** The PSNR of the mean error of frames with these PSNRs. It is finite unless every frame is lossless. */
export function psnrOfMeanError(psnrs: readonly number[]): number {
  return -10 * Math.log10(psnrs.reduce((sum, value) => sum + 10 ** (-value / 10), 0) / psnrs.length);
}

/** The 6:1:1 mean of the three planes' PSNR. */
export function yuvPsnr(y: number, u: number, v: number): number {
  return (6 * y + u + v) / 8;
}
