// The guided filter (He, Sun and Tang, 2010): within a window, chroma is taken to be a straight line in luma.
import { type Grid, PARTS } from '../../shared/corrections.js';
import { boxSums, type Scene } from './grid.js';

/** Slopes are in this many parts of a chroma value for a quarter of a luma value. */
export const SLOPE_PARTS = 4096;

export function bounded(correction: number): number {
  return Math.min(Math.max(Math.round(correction), -16384), 16384);
}

function productOf(a: Grid, b: Grid): Grid {
  const product = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) product[i] = a[i] * b[i];
  return product;
}

/** The least-squares lines of the windows of one size. */
export class Lines {
  readonly area: number;
  readonly lumaSums: Grid;
  readonly chromaSums: readonly Grid[];
  private readonly squareSums: Grid;
  private readonly productSums: readonly Grid[];

  constructor(
    private readonly scene: Scene,
    radius: number,
  ) {
    const { luma, chroma } = scene;
    this.area = (2 * radius + 1) * (2 * radius + 1);
    this.lumaSums = boxSums(luma, scene, radius);
    this.chromaSums = chroma.map((grid) => boxSums(grid, scene, radius));
    this.squareSums = boxSums(productOf(luma, luma), scene, radius);
    this.productSums = chroma.map((grid) => boxSums(productOf(luma, grid), scene, radius));
  }

  /** For Cb (0) or Cr (1). A slope is halved where luma's deviation is `damping` eighths of a quantiser step. */
  slopes(plane: number, damping: number): Grid {
    const { area, lumaSums, squareSums } = this;
    const [chromaSums, productSums] = [this.chromaSums[plane], this.productSums[plane]];
    const deviation = Math.ceil((area * this.scene.step * damping) / 128);
    const slopes = new Float64Array(lumaSums.length);
    for (let i = 0; i < slopes.length; i++) {
      const covariance = area * productSums[i] - lumaSums[i] * chromaSums[i];
      const variance = area * squareSums[i] - lumaSums[i] * lumaSums[i];
      slopes[i] = Math.round((SLOPE_PARTS * covariance) / (variance + deviation * deviation));
    }
    return slopes;
  }

  /** What would put each sample on its window's line. With slopes of 0, that is the window's mean. */
  correction(plane: number, slopes: Grid): Int16Array {
    const { area, lumaSums, scene } = this;
    const [chroma, chromaSums] = [scene.chroma[plane], this.chromaSums[plane]];
    const correction = new Int16Array(slopes.length);
    for (let i = 0; i < slopes.length; i++) {
      const rise = slopes[i] * (area * scene.luma[i] - lumaSums[i]) + SLOPE_PARTS * (chromaSums[i] - area * chroma[i]);
      correction[i] = bounded((PARTS * rise) / (SLOPE_PARTS * area));
    }
    return correction;
  }

  /** Luma's distance from its window's mean, times the slopes. */
  detail(slopes: Grid): Int16Array {
    const { area, lumaSums, scene } = this;
    const detail = new Int16Array(slopes.length);
    for (let i = 0; i < slopes.length; i++)
      detail[i] = bounded((PARTS * slopes[i] * (area * scene.luma[i] - lumaSums[i])) / (SLOPE_PARTS * area));
    return detail;
  }
}
