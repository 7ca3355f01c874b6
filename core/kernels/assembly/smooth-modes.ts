// The two modes without a direction. A farther line is read as if it touched the block.
import { fillMean, fillPlanar } from '../public';
import { rowArm } from './line';
import { LINE_ARM_BYTES, LINE_DISTANCE, LINE_HEIGHT, LINE_WIDTH } from './records';

/** H.265 8.4.4.2.4. */
export function planar(line: usize, smooth: i32, out: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  const above = rowArm(line, smooth) + ((load<i32>(line, LINE_DISTANCE) + 1) << 1);
  const left = above + LINE_ARM_BYTES;
  inline.always(fillPlanar(above, left, out, width, height));
}

/** H.265 8.4.4.2.5. */
export function dc(line: usize, edgeFilter: i32, out: usize): void {
  const width = load<i32>(line, LINE_WIDTH);
  const height = load<i32>(line, LINE_HEIGHT);
  const above = rowArm(line, 0) + ((load<i32>(line, LINE_DISTANCE) + 1) << 1);
  const left = above + LINE_ARM_BYTES;
  const mean = inline.always(fillMean(above, left, out, width, height));
  if (!edgeFilter) return;
  const rest = 3 * mean + 2;
  for (let x = 1; x < width; x++) store<u16>(out + (x << 1), (<i32>load<u16>(above + (x << 1)) + rest) >> 2);
  for (let y = 1; y < height; y++) store<u16>(out + ((y * width) << 1), (<i32>load<u16>(left + (y << 1)) + rest) >> 2);
  store<u16>(out, (<i32>load<u16>(above) + <i32>load<u16>(left) + 2 * mean + 2) >> 2);
}
