/**
 * SSIM as Wang, Bovik, Sheikh and Simoncelli defined it (2004): an 11×11 Gaussian window with σ = 1.5 at every position
 * inside the picture, K1 = 0.01, K2 = 0.03, no downsampling. MS-SSIM (Wang, Simoncelli and Bovik, 2003) has five scales.
 */
import type { Plane } from '../picture/picture.js';
import { compareWindows, type Level, WINDOW } from './ssim-window.js';

const SCALE_WEIGHTS = [0.0448, 0.2856, 0.3001, 0.2363, 0.1333];

/** The shortest side at which the window still fits, at the first scale and at the last. */
export const MIN_SSIM_SIDE = WINDOW;
export const MIN_MS_SSIM_SIDE = WINDOW << (SCALE_WEIGHTS.length - 1);

/** Each figure is null when the picture is too small for it; `msSsim` also when `multiScale` is off. */
export function structuralSimilarity(
  reference: Plane,
  decoded: Plane,
  bitDepth: number,
  multiScale: boolean,
): { ssim: number | null; msSsim: number | null } {
  const side = Math.min(reference.width, reference.height);
  if (side < MIN_SSIM_SIDE) return { ssim: null, msSsim: null };
  let peak = 2 ** bitDepth - 1;
  let means = compareWindows(reference, decoded, peak);
  const ssim = means.similarity;
  if (!multiScale || side < MIN_MS_SSIM_SIDE) return { ssim, msSsim: null };

  let [a, b]: Level[] = [reference, decoded];
  let msSsim = 1;
  for (const weight of SCALE_WEIGHTS.slice(0, -1)) {
    msSsim *= Math.max(0, means.structure) ** weight;
    [a, b, peak] = [halve(a, 0), halve(b, 1), 4 * peak];
    means = compareWindows(a, b, peak);
  }
  return { ssim, msSsim: msSsim * Math.max(0, means.similarity) ** SCALE_WEIGHTS[SCALE_WEIGHTS.length - 1] };
}

/** SSIM crowds towards 1, where interpolation is unreliable, so BD figures use −10·log10(1 − SSIM). */
export function ssimDecibels(ssim: number): number {
  return -10 * Math.log10(Math.max(0, 1 - ssim));
}

/** Room for each side's smaller scales. New memory for every picture would cost more than the sums. */
const scratch = [new Int32Array(0), new Int32Array(0)];

/**
 * Sums of 2×2 samples, which are exact and four times their mean. An odd last row or column is dropped. The sums
 * overwrite that side's last ones, which they may be made from.
 */
function halve(level: Level, side: 0 | 1): Level {
  const [width, height] = [level.width >> 1, level.height >> 1];
  const source = level.samples;
  if (scratch[side].length < width * height) scratch[side] = new Int32Array(width * height);
  const samples = scratch[side];
  for (let y = 0; y < height; y++) {
    let top = 2 * y * level.width;
    let bottom = top + level.width;
    for (let x = 0; x < width; x++, top += 2, bottom += 2) {
      samples[y * width + x] = source[top] + source[top + 1] + source[bottom] + source[bottom + 1];
    }
  }
  return { width, height, samples };
}
