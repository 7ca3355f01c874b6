// The classes of 4×4 luma blocks, H.266 8.8.5.3. A vector spans the eight columns of a block's window.
import { sumEach } from './lanes';

const ACTIVITY_CLASSES = memory.data<u8>([0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4]);

/** Even columns from one address and odd ones from another: gradients are taken on a chequerboard. */
function chequered(even: usize, odd: usize): v128 {
  return v128.shuffle<i16>(v128.load(even), v128.load(odd), 0, 9, 2, 11, 4, 13, 6, 15);
}

function bend(twice: v128, a: v128, b: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(i16x8.abs(i16x8.sub(twice, i16x8.add(a, b))));
}

/** The vertical, horizontal, falling and rising gradients of rows `y` and `y` + 1. */
function gradients(column: usize, row: isize, y: i32, boundary: i32): v128 {
  const upper = column + y * row;
  const lower = upper + row;
  const above = y === boundary ? upper : upper - row;
  const below = y + 2 === boundary ? lower : lower + row;
  const twice = i16x8.shl(chequered(upper, lower), 1);
  return sumEach(
    inline.always(bend(twice, chequered(above, upper), chequered(lower, below))),
    inline.always(bend(twice, chequered(upper - 2, lower - 2), chequered(upper + 2, lower + 2))),
    inline.always(bend(twice, chequered(above - 2, upper - 2), chequered(lower + 2, below + 2))),
    inline.always(bend(twice, chequered(above + 2, upper + 2), chequered(lower - 2, below - 2))),
  );
}

function classOf(sums: v128, weight: u32, bitDepth: i32): u32 {
  const vertical: u32 = i32x4.extract_lane(sums, 0);
  const horizontal: u32 = i32x4.extract_lane(sums, 1);
  const falling: u32 = i32x4.extract_lane(sums, 2);
  const rising: u32 = i32x4.extract_lane(sums, 3);
  const straightHigh = max(vertical, horizontal);
  const straightLow = min(vertical, horizontal);
  const slantHigh = max(falling, rising);
  const slantLow = min(falling, rising);
  const isSlanted = slantHigh * straightLow > straightHigh * slantLow;
  const high = select(slantHigh, straightHigh, isSlanted);
  const low = select(slantLow, straightLow, isSlanted);
  const strength = u32(high > 2 * low) + u32(2 * high > 9 * low);
  const direction = strength + 2 * (u32(strength > 0) & u32(!isSlanted));
  const activity: u32 = load<u8>(ACTIVITY_CLASSES + min<u32>(((vertical + horizontal) * weight) >> (bitDepth - 1), 15));
  return 4 * (5 * direction + activity) + u32(vertical <= horizontal) + 2 * u32(falling <= rising);
}

/** Writes a byte for each block: 4 × its class + its orientation. */
export function classify(
  classes: usize,
  classStride: i32,
  samples: usize,
  stride: i32,
  width: i32,
  height: i32,
  boundary: i32,
  bitDepth: i32,
): void {
  const row: isize = stride << 1;
  for (let x = 0; x < width; x += 4) {
    const column = samples + ((x - 2) << 1);
    let before = gradients(column, row, -2, boundary);
    let first = gradients(column, row, 0, boundary);
    for (let y = 0; y < height; y += 4) {
      const second = gradients(column, row, y + 2, boundary);
      const after = gradients(column, row, y + 4, boundary);
      let sums = i32x4.add(first, second);
      if (y !== boundary) sums = i32x4.add(sums, before);
      if (y + 4 !== boundary) sums = i32x4.add(sums, after);
      const weight = y === boundary || y + 4 === boundary ? 3 : 2;
      store<u8>(classes + (y >> 2) * classStride + (x >> 2), classOf(sums, weight, bitDepth));
      before = second;
      first = after;
    }
  }
}
