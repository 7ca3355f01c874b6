import { type Bilateral, bilateral } from './bilateral.js';
import { boxSums, type Scene } from './grid.js';
import { Lines, SLOPE_PARTS } from './lines.js';

const BILATERALS: readonly Bilateral[] = [
  { spacing: 2, lumaWidth: 4, chromaWidth: 5 },
  { spacing: 1, lumaWidth: 10, chromaWidth: 5 },
  { spacing: 3, lumaWidth: 10, chromaWidth: 5 },
];

export const CORRECTION_COUNT = BILATERALS.length + 5;

/** For Cb and for Cr: what each of the filters would add to the plane. */
export function correctionsOf(scene: Scene): Int16Array[][] {
  const means = BILATERALS.map((filter) => bilateral(scene, filter));
  const [wide, narrow] = [new Lines(scene, 8), new Lines(scene, 1)];
  const slopesOf = (slope: number) => new Float64Array(scene.luma.length).fill(slope);
  const lumaDetail = narrow.detail(slopesOf(SLOPE_PARTS / 32));
  return [0, 1].map((plane) => {
    const damped = wide.slopes(plane, 4);
    const nearby = boxSums(narrow.slopes(plane, 1), scene, 1).map((sum) => Math.round(sum / 9));
    return [
      ...means.map((pair) => pair[plane]),
      // The wide window's line, and what a less damped one adds to it.
      wide.correction(plane, damped),
      wide.detail(wide.slopes(plane, 1).map((slope, i) => slope - damped[i])),
      // The mean of 3×3, and luma's finest detail: by the slopes nearby, and at an eighth of its size.
      narrow.correction(plane, slopesOf(0)),
      narrow.detail(nearby),
      lumaDetail,
    ];
  });
}
