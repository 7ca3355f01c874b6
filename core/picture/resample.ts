import type { Plane } from './picture.js';

/**
 * Halves a side by averaging pairs, or doubles it bilinearly. Chroma sits midway between luma samples. The two fields
 * of an `interlaced` plane show different moments, so a row is made only from rows of its own field.
 */
export function resample(plane: Plane, width: number, height: number, interlaced = false): Plane {
  if (plane.width === width && plane.height === height) return plane;
  const columns = taps(plane.width, width, 1);
  const rows = taps(plane.height, height, interlaced ? 2 : 1);
  const source = plane.samples;
  const samples = new Uint16Array(width * height);
  for (let y = 0; y < height; y++) {
    const nearRow = rows.near[y] * plane.width;
    const farRow = rows.far[y] * plane.width;
    for (let x = 0; x < width; x++) {
      const nearColumn = columns.near[x];
      const farColumn = columns.far[x];
      const near = columns.weight * source[nearRow + nearColumn] + (4 - columns.weight) * source[nearRow + farColumn];
      const far = columns.weight * source[farRow + nearColumn] + (4 - columns.weight) * source[farRow + farColumn];
      samples[y * width + x] = (rows.weight * near + (4 - rows.weight) * far + 8) >> 4;
    }
  }
  return { width, height, samples };
}

/** The two source positions of each output position, and the weight in quarters of the nearer. */
function taps(from: number, to: number, fields: 1 | 2): { near: Int32Array; far: Int32Array; weight: number } {
  const positions = (at: (i: number) => number) =>
    Int32Array.from({ length: to }, (_, i) => {
      const field = Math.min(i % fields, from - 1);
      const last = Math.floor((from - 1 - field) / fields);
      return field + fields * Math.max(0, Math.min(last, at(Math.floor(i / fields))));
    });
  if (to < from) return { near: positions((i) => 2 * i), far: positions((i) => 2 * i + 1), weight: 2 };
  if (to > from)
    return { near: positions((i) => i >> 1), far: positions((i) => (i >> 1) + (i & 1 ? 1 : -1)), weight: 3 };
  return { near: positions((i) => i), far: positions((i) => i), weight: 4 };
}
