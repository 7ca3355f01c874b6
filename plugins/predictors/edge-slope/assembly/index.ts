// The twin of `predictAlong` in slope.ts, for blocks whose sides are at least 4.
import { transpose } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** The side that is read, from the corner outwards. Its last sample is repeated for the length of a block and more. */
const ARM = memory.data(1024, 16);
const TURNED = memory.data(8192, 16);

function readArm(corner: usize, fromLeft: bool, reach: i32, length: i32): void {
  for (let i: usize = 0; i <= <usize>(reach << 1); i += 16) {
    const upwards = v128.load(corner - i - 14);
    const downwards = v128.shuffle<i16>(upwards, upwards, 7, 6, 5, 4, 3, 2, 1, 0);
    v128.store(i, fromLeft ? downwards : v128.load(corner + i), ARM);
  }
  const last = v128.load16_splat(reach << 1, ARM);
  for (let i = 0; i <= length + 8; i += 8) v128.store((reach + i) << 1, last, ARM);
}

/** `corner` is that sample's address; `before` and `after` say how far the line runs down and to the right of it. */
export function predictAlong(
  corner: usize,
  before: i32,
  after: i32,
  distance: i32,
  fromLeft: bool,
  along: i32,
  back: i32,
  c: i32,
  out: usize,
  width: i32,
  height: i32,
): void {
  const length = select(height, width, fromLeft);
  const depth = select(width, height, fromLeft);
  const reach = select(before, after, fromLeft);
  const outwards = select(-1, 1, fromLeft);
  const mask = (1 << c) - 1;
  const half = 1 << (c - 1);
  inline.always(readArm(corner, fromLeft, reach, length));
  let row = select(TURNED, out, fromLeft);
  for (let v = distance + 1; v <= distance + depth; v++, row += length << 1) {
    const ahead = ((distance + 1) << c) + along * v;
    const passing = min(max(-(ahead >> c), 0), length);
    const from = ARM + (min(ahead >> c, reach) << 1);
    const weights = i32x4.splat(((ahead & mask) << 16) | ((1 << c) - (ahead & mask)));
    for (let x: usize = (passing & -4) << 1; x < <usize>(length << 1); x += 8) {
      const pairs = v128.shuffle<i16>(
        v128.load64_zero(from + x),
        v128.load64_zero(from + x, 2),
        0,
        8,
        1,
        9,
        2,
        10,
        3,
        11,
      );
      const values = i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(pairs, weights), i32x4.splat(half)), c);
      v128.store64_lane(row + x, i16x8.narrow_i32x4_s(values, values), 0);
    }
    // These lines pass the corner, and meet the other side.
    for (let x = 0; x < passing; x++) {
      const position = outwards * min(-(v << c) - back * (x + distance + 1), 0);
      const near: i32 = load<u16>(corner + (min(max(position >> c, -before), after) << 1));
      const far: i32 = load<u16>(corner + (min(max((position >> c) + 1, -before), after) << 1));
      store<u16>(row + (x << 1), near + (((far - near) * (position & mask) + half) >> c));
    }
  }
  if (fromLeft) transpose(out, TURNED, height, width);
}
