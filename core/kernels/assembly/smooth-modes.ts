// The two modes without a direction. A farther line is read as if it touched the block.
import { rowArm } from './line';
import { LINE_ARM_BYTES, LINE_DISTANCE, LINE_HEIGHT, LINE_WIDTH } from './records';

/** H.265 8.4.4.2.4, with each of the two ramps weighted by the other side's length. */
export function planar(line: usize, smooth: i32, out: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  const above = rowArm(line, smooth) + ((load<i32>(line, LINE_DISTANCE) + 1) << 1);
  const left = above + LINE_ARM_BYTES;
  const aboveRight = i32x4.splat(<i32>load<u16>(above + (width << 1)) * height);
  const belowLeft = i32x4.splat(<i32>load<u16>(left + (height << 1)) * width);
  const widthShift = ctz(width);
  const heightShift = ctz(height);
  for (let x = 0; x < width; x += 4) {
    const columns = i32x4.add(i32x4.splat(x), i32x4(1, 2, 3, 4));
    const leftWeight = i32x4.shl(i32x4.sub(i32x4.splat(width), columns), heightShift);
    const top = i32x4.shl(v128.load16x4_u(above + (x << 1)), widthShift);
    const rowStep = i32x4.sub(belowLeft, top);
    let sum = i32x4.add(i32x4.shl(top, heightShift), i32x4.mul(columns, aboveRight));
    sum = i32x4.add(sum, i32x4.splat(width * height));
    for (let y = 0; y < height; y++) {
      sum = i32x4.add(sum, rowStep);
      const fromLeft = i32x4.dot_i16x8_s(leftWeight, v128.load16_splat(left + (y << 1)));
      const value = i32x4.shr_s(i32x4.add(sum, fromLeft), widthShift + heightShift + 1);
      v128.store64_lane(out + ((y * width + x) << 1), i16x8.narrow_i32x4_s(value, value), 0);
    }
  }
}

function sumOf(samples: usize, count: i32): i32 {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += load<u16>(samples + (i << 1));
  return sum;
}

/** H.265 8.4.4.2.5. A rectangle takes the mean of its longer side alone, which needs no division. */
export function dc(line: usize, edgeFilter: i32, out: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  const above = rowArm(line, 0) + ((load<i32>(line, LINE_DISTANCE) + 1) << 1);
  const left = above + LINE_ARM_BYTES;
  const fromAbove = width >= height ? width : 0;
  const fromLeft = height >= width ? height : 0;
  const count = fromAbove + fromLeft;
  const mean = (sumOf(above, fromAbove) + sumOf(left, fromLeft) + (count >> 1)) >> ctz(count);
  const flat = i16x8.splat(<i16>mean);
  for (let i = 0; i < width * height; i += 8) v128.store(out + (i << 1), flat);
  if (!edgeFilter) return;
  const rest = 3 * mean + 2;
  for (let x = 1; x < width; x++) store<u16>(out + (x << 1), (<i32>load<u16>(above + (x << 1)) + rest) >> 2);
  for (let y = 1; y < height; y++) store<u16>(out + ((y * width) << 1), (<i32>load<u16>(left + (y << 1)) + rest) >> 2);
  store<u16>(out, (<i32>load<u16>(above) + <i32>load<u16>(left) + 2 * mean + 2) >> 2);
}
