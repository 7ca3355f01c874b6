/** The first half of VVC's interpolation filter fC (H.266 table 25); the second mirrors it. */
const SHARP_HALF = [
  [0, 64, 0, 0],
  [-1, 63, 2, 0],
  [-2, 62, 4, 0],
  [-2, 60, 7, -1],
  [-2, 58, 10, -2],
  [-3, 57, 12, -2],
  [-4, 56, 14, -2],
  [-4, 55, 15, -2],
  [-4, 54, 16, -2],
  [-5, 53, 18, -2],
  [-6, 52, 20, -2],
  [-6, 49, 24, -3],
  [-6, 46, 28, -4],
  [-5, 44, 29, -4],
  [-4, 42, 30, -4],
  [-4, 39, 33, -4],
  [-4, 36, 36, -4],
];

export const SHARP_TAPS = Array.from(
  { length: 32 },
  (_, phase) => SHARP_HALF[phase] ?? SHARP_HALF[32 - phase].toReversed(),
);

/** VVC's fG: [1 2 1] smoothing and linear interpolation in one. */
export const SMOOTH_TAPS = Array.from({ length: 32 }, (_, phase) => {
  const step = phase >> 1;
  return [16 - step, 32 - step, 16 + step, step];
});

/** H.265 8.4.4.2.3: larger blocks are smoothed along more directions; 4×4 blocks and straight directions never. */
export function wantsSmoothing(slope: number, area: number): boolean {
  if (area < 64) return false;
  return Math.abs(slope) > (area < 256 ? 26 : area < 1024 ? 2 : 0);
}
