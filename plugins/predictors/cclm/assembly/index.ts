import { clipSamples } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const FULL = 0;
const BETWEEN = 1;

function evens(at: usize): v128 {
  return v128.shuffle<i16>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6, 8, 10, 12, 14);
}

function odds(at: usize): v128 {
  return v128.shuffle<i16>(v128.load(at), v128.load(at, 16), 1, 3, 5, 7, 9, 11, 13, 15);
}

/** Eight times `lumaFor` of ../luma.ts, with offsets in bytes. `left` holds for the first of them alone. */
function subsample(siting: i32, at: usize, row: i32, left: i32, up: i32): v128 {
  const centre = evens(at);
  let right = odds(at);
  let first: i32 = load<u16>(at + left);
  let sum: v128;
  if (siting === BETWEEN) {
    right = i16x8.add(right, odds(at + row));
    first += load<u16>(at + row + left);
    sum = i16x8.shl(i16x8.add(centre, evens(at + row)), 1);
  } else {
    sum = i16x8.add(i16x8.shl(centre, 2), i16x8.add(evens(at + up), evens(at + row)));
  }
  const before = v128.shuffle<i16>(i16x8.splat(<i16>first), right, 7, 8, 9, 10, 11, 12, 13, 14);
  return i16x8.shr_u(i16x8.add(i16x8.add(sum, i16x8.splat(4)), i16x8.add(before, right)), 3);
}

/** Applies a linear model to the luma under a block. `left` and `up` are those of `lumaFor` at its first sample. */
export function predict(
  siting: i32,
  luma: usize,
  stride: i32,
  left: i32,
  up: i32,
  slope: i32,
  shift: i32,
  offset: i32,
  maxValue: i32,
  out: usize,
  width: i32,
  height: i32,
): void {
  const row = stride << 1;
  const slopes = i16x8.splat(<i16>slope);
  const offsets = i16x8.splat(<i16>offset);
  const maximum = i16x8.splat(<i16>maxValue);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 8) {
      const under =
        siting === FULL
          ? v128.load(luma + y * row + (x << 1))
          : inline.always(
              subsample(siting, luma + 2 * y * row + (x << 2), row, x ? -2 : left << 1, y ? -row : up << 1),
            );
      const value = clipSamples(i16x8.add(i16x8.shr_s(i16x8.mul(under, slopes), shift), offsets), maximum);
      if (width < 8) v128.store64_lane(out + ((y * width) << 1), value, 0);
      else v128.store(out + ((y * width + x) << 1), value);
    }
  }
}
