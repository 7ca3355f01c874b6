// Least squares in whole numbers. The data is a table with a column of 16-bit values for each term, all within ±1023.
// The twin is ../least-squares.ts.

/** Sums of products are 64-bit, in rows of 16. Only those on and above the diagonal are used. */
export const SUMS_BYTES = 2048;
const ROW_BYTES = 128;
/** A coefficient is a 16-bit number with this many bits after the point. */
export const COEFFICIENT_BITS = 12;

const SYSTEM = memory.data(SUMS_BYTES, 16);
const SOLUTION = memory.data(ROW_BYTES, 16);

function entry(sums: usize, row: i32, column: i32): usize {
  return sums + row * ROW_BYTES + (column << 3);
}

function dot(a: usize, b: usize, bytes: usize): i64 {
  let sum = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16)
    sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.load(a + at), v128.load(b + at)));
  const pair = i64x2.add(i64x2.extend_low_i32x4_s(sum), i64x2.extend_high_i32x4_s(sum));
  return i64x2.extract_lane(pair, 0) + i64x2.extract_lane(pair, 1);
}

/**
 * Sums the products of each two of `columns` columns, which lie `stride` bytes apart. The last is the target. The first
 * factor comes from `masked`, which is the table itself or a copy with some rows zeroed. `count` is a multiple of 8, up
 * to 4096.
 */
export function correlate(sums: usize, masked: usize, table: usize, stride: i32, columns: i32, count: i32): void {
  for (let i = 0; i < columns - 1; i++) {
    for (let j = i; j < columns; j++)
      store<i64>(entry(sums, i, j), inline.always(dot(masked + i * stride, table + j * stride, count << 1)));
  }
}

/** out = a + sign × b. */
export function combine(out: usize, a: usize, b: usize, sign: i64, columns: i32): void {
  for (let i = 0; i < columns - 1; i++) {
    for (let j = i; j < columns; j++)
      store<i64>(entry(out, i, j), load<i64>(entry(a, i, j)) + sign * load<i64>(entry(b, i, j)));
  }
}

/**
 * Fits the first `terms` columns to the column `target`, by Gaussian elimination. `ridge`, at least 1, is added to the
 * diagonal, which draws the coefficients that the data says little about towards 0.
 */
export function solve(coefficients: usize, sums: usize, terms: i32, target: i32, ridge: i32): void {
  const least = (<i64>ridge) << 6;
  for (let i = 0; i < terms; i++) {
    for (let j = i; j < terms; j++) store<i64>(entry(SYSTEM, i, j), load<i64>(entry(sums, i, j)) << 6);
    store<i64>(entry(SYSTEM, i, terms), load<i64>(entry(sums, i, target)) << 6);
    store<i64>(entry(SYSTEM, i, i), load<i64>(entry(SYSTEM, i, i)) + least);
  }
  // Each row ends up divided by its pivot, with 16 bits after the point.
  for (let k = 0; k < terms; k++) {
    const row = entry(SYSTEM, k, 0);
    const pivot = max(load<i64>(row + (k << 3)), least);
    for (let i = k + 1; i <= terms; i++) {
      const factor = (load<i64>(row + (i << 3)) << 16) / pivot;
      for (let j = i; i < terms && j <= terms; j++) {
        const at = entry(SYSTEM, i, j);
        store<i64>(at, load<i64>(at) - ((factor * load<i64>(row + (j << 3))) >> 16));
      }
      store<i64>(row + (i << 3), factor);
    }
  }
  for (let k = terms - 1; k >= 0; k--) {
    let value = load<i64>(entry(SYSTEM, k, terms));
    for (let j = k + 1; j < terms; j++)
      value -= (load<i64>(entry(SYSTEM, k, j)) * load<i64>(SOLUTION + (j << 3))) >> 16;
    value = min(max(value, -524000), 524000);
    store<i64>(SOLUTION + (k << 3), value);
    store<i16>(coefficients + (k << 1), <i16>((value + 8) >> (16 - COEFFICIENT_BITS)));
  }
}
