export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const INPUTS = memory.data(96, 16);
const OUTPUTS = memory.data(96, 16);

function clearCorner(values: usize, width: i32, height: i32): void {
  for (let y = 0, row = values; y < min(height, 8); y++, row += width << 1) {
    if (width === 4) store<u64>(row, 0);
    else v128.store(row, i16x8.splat(0));
  }
}

/**
 * Takes `inCount` values of a block through a matrix in 128ths, and puts the `outCount` results in place of its first
 * 8×8. Both counts are multiples of 8. `from` and `to` list 16-bit places in the block. For each 8 results in turn, and
 * each pair of inputs, the matrix has that pair's weights for each of the 8.
 */
export function multiply(
  values: usize,
  width: i32,
  height: i32,
  from: usize,
  inCount: i32,
  matrix: usize,
  to: usize,
  outCount: i32,
): void {
  const inBytes: usize = inCount << 1;
  const outBytes: usize = outCount << 1;
  for (let i: usize = 0; i < inBytes; i += 2) store<i16>(INPUTS + i, load<i16>(values + (load<u16>(from + i) << 1)));
  for (let out: usize = 0; out < outBytes; out += 16) {
    let low = i32x4.splat(64);
    let high = low;
    for (let i: usize = 0; i < inBytes; i += 4, matrix += 32) {
      const pair = v128.load32_splat(INPUTS + i);
      low = i32x4.add(low, i32x4.dot_i16x8_s(pair, v128.load(matrix)));
      high = i32x4.add(high, i32x4.dot_i16x8_s(pair, v128.load(matrix, 16)));
    }
    v128.store(OUTPUTS + out, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 7), i32x4.shr_s(high, 7)));
  }
  clearCorner(values, width, height);
  for (let i: usize = 0; i < outBytes; i += 2) store<i16>(values + (load<u16>(to + i) << 1), load<i16>(OUTPUTS + i));
}
