// The Hadamard distance between two packed blocks of samples of at most 10 bits.
import { highHalves, highPairs, highWords, loadHalves, lowHalves, lowPairs, lowWords, sumLanes } from './lanes';

function difference(a: usize, b: usize): v128 {
  return i16x8.sub(v128.load(a), v128.load(b));
}

/** Half of |a + b| + |a − b|: a last butterfly that cannot overflow. */
function larger(a: v128, b: v128): v128 {
  return i16x8.max_s(i16x8.abs(a), i16x8.abs(b));
}

/** Half the absolute Hadamard sum of a 4×4 difference given as rows 0 and 1, and rows 2 and 3. */
export function hadamard4(upper: v128, lower: v128): v128 {
  const a = i16x8.add(upper, lower);
  const b = i16x8.sub(upper, lower);
  const c = lowWords(a, b);
  const d = highWords(a, b);
  const e = i16x8.add(c, d);
  const f = i16x8.sub(c, d);
  const g = lowPairs(e, f);
  const h = highPairs(e, f);
  const i = i16x8.add(g, h);
  const j = i16x8.sub(g, h);
  return i32x4.extadd_pairwise_i16x8_s(larger(lowHalves(i, j), highHalves(i, j)));
}

/** The three horizontal stages for four rows of eight; gives half their absolute sum. */
function acrossRows(r0: v128, r1: v128, r2: v128, r3: v128): v128 {
  const a0 = lowWords(r0, r1);
  const a1 = highWords(r0, r1);
  const a2 = lowWords(r2, r3);
  const a3 = highWords(r2, r3);
  const b0 = i16x8.add(a0, a1);
  const b1 = i16x8.sub(a0, a1);
  const b2 = i16x8.add(a2, a3);
  const b3 = i16x8.sub(a2, a3);
  const c0 = lowPairs(b0, b2);
  const c1 = highPairs(b0, b2);
  const c2 = lowPairs(b1, b3);
  const c3 = highPairs(b1, b3);
  const d0 = i16x8.add(c0, c1);
  const d1 = i16x8.sub(c0, c1);
  const d2 = i16x8.add(c2, c3);
  const d3 = i16x8.sub(c2, c3);
  return i32x4.add(
    i32x4.extadd_pairwise_i16x8_s(larger(lowHalves(d0, d1), highHalves(d0, d1))),
    i32x4.extadd_pairwise_i16x8_s(larger(lowHalves(d2, d3), highHalves(d2, d3))),
  );
}

function hadamard8(a: usize, b: usize, row: usize): v128 {
  const r0 = difference(a, b);
  const r1 = difference(a + row, b + row);
  const r2 = difference(a + 2 * row, b + 2 * row);
  const r3 = difference(a + 3 * row, b + 3 * row);
  const s0 = i16x8.add(r0, r1);
  const s1 = i16x8.sub(r0, r1);
  const s2 = i16x8.add(r2, r3);
  const s3 = i16x8.sub(r2, r3);
  const t0 = i16x8.add(s0, s2);
  const t1 = i16x8.sub(s0, s2);
  const t2 = i16x8.add(s1, s3);
  const t3 = i16x8.sub(s1, s3);
  const r4 = difference(a + 4 * row, b + 4 * row);
  const r5 = difference(a + 5 * row, b + 5 * row);
  const r6 = difference(a + 6 * row, b + 6 * row);
  const r7 = difference(a + 7 * row, b + 7 * row);
  const s4 = i16x8.add(r4, r5);
  const s5 = i16x8.sub(r4, r5);
  const s6 = i16x8.add(r6, r7);
  const s7 = i16x8.sub(r6, r7);
  const t4 = i16x8.add(s4, s6);
  const t5 = i16x8.sub(s4, s6);
  const t6 = i16x8.add(s5, s7);
  const t7 = i16x8.sub(s5, s7);
  return i32x4.add(
    inline.always(acrossRows(i16x8.add(t0, t4), i16x8.add(t1, t5), i16x8.add(t2, t6), i16x8.add(t3, t7))),
    inline.always(acrossRows(i16x8.sub(t0, t4), i16x8.sub(t1, t5), i16x8.sub(t2, t6), i16x8.sub(t3, t7))),
  );
}

function sad(a: usize, b: usize, bytes: usize): i32 {
  let sum = i32x4.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    sum = i32x4.add(sum, i32x4.extadd_pairwise_i16x8_s(i16x8.abs(difference(a + i, b + i))));
  }
  return sumLanes(sum);
}

/**
 * Absolute Hadamard sum over 8×8 tiles divided by 4, or over 4×4 tiles divided by 2 where a side is 4. A thinner block
 * gets twice its absolute sum, which is on about the same scale.
 */
export function satd(a: usize, b: usize, width: i32, height: i32): i32 {
  const row: usize = width << 1;
  const end: usize = row * height;
  let sum = i32x4.splat(0);
  if (width >= 8 && height >= 8) {
    for (let y: usize = 0; y < end; y += row << 3) {
      for (let x = y; x < y + row; x += 16) sum = i32x4.add(sum, inline.always(hadamard8(a + x, b + x, row)));
    }
    return (sumLanes(sum) + 1) >> 1;
  }
  if (min(width, height) < 4) return sad(a, b, end) << 1;
  for (let y: usize = 0; y < end; y += row << 2) {
    for (let x = y; x < y + row; x += 8) {
      const z = x + 2 * row;
      const upper = i16x8.sub(loadHalves(a + x, a + x + row), loadHalves(b + x, b + x + row));
      const lower = i16x8.sub(loadHalves(a + z, a + z + row), loadHalves(b + z, b + z + row));
      sum = i32x4.add(sum, inline.always(hadamard4(upper, lower)));
    }
  }
  return sumLanes(sum);
}
