// Carries the model's errors on the border into the block. Each sample takes most from the anchors that lie near it
// and have luma like its own.
import { CENTRE, COLUMN, NO_ERROR_WEIGHT, ROW, TARGET } from './records';
import { cell } from './table';

/** For each eight samples of the block, a vector for each anchor: its share, in 32768ths. */
const SHARES = memory.data(16 * 2 * 1024, 16);
const TOTALS = memory.data(16, 16);
const ERRORS = memory.data(32, 16);

function apart(column: i32, row: i32, anchor: i32): v128 {
  return i16x8.abs(i16x8.sub(v128.load(cell(column, row)), v128.load16_splat(cell(column, anchor))));
}

/** The anchors and the block are ranges of the table's rows. */
export function shareOut(anchors: i32, count: i32, block: i32, area: i32): void {
  // Two steps halve a weight.
  const falling = i8x16(127, 90, 64, 45, 32, 23, 16, 11, 8, 6, 4, 3, 2, 1, 1, 0);
  let shares = SHARES;
  for (let row = block; row < block + area; row += 8, shares += count << 4) {
    let total = i16x8.splat(<i16>NO_ERROR_WEIGHT);
    for (let i = 0; i < count; i++) {
      const distance = i16x8.add(apart(COLUMN, row, anchors + i), apart(ROW, row, anchors + i));
      const unlike = i16x8.add(i16x8.shl(distance, 1), apart(CENTRE, row, anchors + i));
      const steps = i16x8.min_u(i16x8.shr_u(unlike, 4), i16x8.splat(15));
      const weight = i8x16.swizzle(falling, v128.or(steps, i16x8.splat(-256)));
      v128.store(shares + (i << 4), weight);
      total = i16x8.add(total, weight);
    }
    v128.store(TOTALS, total);
    for (let at = 0; at < 16; at += 2) store<u16>(TOTALS + at, 32767 / <u32>load<u16>(TOTALS + at));
    const unit = v128.load(TOTALS);
    for (let i = 0; i < count; i++) v128.store(shares + (i << 4), i16x8.mul(v128.load(shares + (i << 4)), unit));
  }
}

/** `fitted` holds the model's values in 14 bits: 16 places for the anchors, then the block. */
export function addErrors(fitted: usize, anchors: i32, count: i32, area: i32): void {
  for (let at = 0; at < 32; at += 16)
    v128.store(ERRORS + at, i16x8.sub(i16x8.shl(v128.load(cell(TARGET, anchors) + at), 4), v128.load(fitted + at)));
  let shares = SHARES;
  for (let at = fitted + 32; at < fitted + 32 + (area << 1); at += 16) {
    let sum = v128.load(at);
    for (let i = 0; i < count; i++, shares += 16)
      sum = i16x8.add_sat_s(sum, i16x8.q15mulr_sat_s(v128.load(shares), v128.load16_splat(ERRORS + (i << 1))));
    v128.store(at, sum);
  }
}
