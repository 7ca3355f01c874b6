// Predictions without a direction. `above` and `left` point at the samples over the block's first column and beside its
// first row, and both run away from the corner.

/** The mean of two ramps, which end at the samples just past the block. Each is weighted by the other side's length. */
export function fillPlanar(above: usize, left: usize, out: usize, width: i32, height: i32): void {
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

/** Fills the block with the mean, and returns it. A rectangle takes that of its longer side, which needs no division. */
export function fillMean(above: usize, left: usize, out: usize, width: i32, height: i32): i32 {
  const fromAbove = width >= height ? width : 0;
  const fromLeft = height >= width ? height : 0;
  const count = fromAbove + fromLeft;
  const mean = (sumOf(above, fromAbove) + sumOf(left, fromLeft) + (count >> 1)) >> ctz(count);
  const flat = i16x8.splat(<i16>mean);
  for (let i = 0; i < width * height; i += 8) v128.store(out + (i << 1), flat);
  return mean;
}
