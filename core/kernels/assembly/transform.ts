// Separable transforms as matrix products. A basis of size n is four n×n 16-bit tables in a row:
// the matrix, its transpose, and both again "paired": rows 2k and 2k + 1 interleaved, ready for a dot product.
import { highWords, lowWords } from '../public';
import { addResidual, subtract } from './blocks';
import { BASIS_HEADER_BYTES } from './records';
import { forwardThin, inverseThin } from './thin-transform';

const RESIDUAL = memory.data(8192, 16);
const HALFWAY = memory.data(8192, 16);
const PAIRED = memory.data(8192, 16);

const MATRIX = 0;
const TRANSPOSE = 1;
const PAIRED_MATRIX = 2;
const PAIRED_TRANSPOSE = 3;

function table(basis: usize, size: i32, which: i32): usize {
  return basis + ((which * size * size) << 1);
}

function descale(a: v128, b: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
}

/**
 * out = a × b, rounded, shifted and saturated. `a` is rows × inner; `b` is inner × width, paired; `out` is
 * rows × width, paired on request. Only the first `depth` of the inner dimension and `columns` of the width count.
 */
function multiply(
  out: usize,
  pairOut: bool,
  a: usize,
  b: usize,
  rows: i32,
  inner: i32,
  width: i32,
  depth: i32,
  columns: i32,
  shift: i32,
): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const aRow: usize = inner << 1;
  const outRow: usize = width << 1;
  for (let y = 0; y < rows; y += 2, a += aRow << 1, out += outRow << 1) {
    const aEnd = a + (depth << 1);
    if (width === 4) {
      let upper = rounding;
      let lower = rounding;
      for (let k = a, from = b; k < aEnd; k += 4, from += 16) {
        const pairs = v128.load(from);
        upper = i32x4.add(upper, i32x4.dot_i16x8_s(v128.load32_splat(k), pairs));
        lower = i32x4.add(lower, i32x4.dot_i16x8_s(v128.load32_splat(k + aRow), pairs));
      }
      const both = descale(upper, lower, shift);
      v128.store(out, pairOut ? lowWords(both, v128.shuffle<i64>(both, both, 1, 1)) : both);
      continue;
    }
    for (let x = 0; x < columns; x += 8) {
      let upperLeft = rounding;
      let upperRight = rounding;
      let lowerLeft = rounding;
      let lowerRight = rounding;
      for (let k = a, from = b + (x << 2); k < aEnd; k += 4, from += outRow << 1) {
        const left = v128.load(from);
        const right = v128.load(from, 16);
        const upperPair = v128.load32_splat(k);
        const lowerPair = v128.load32_splat(k + aRow);
        upperLeft = i32x4.add(upperLeft, i32x4.dot_i16x8_s(upperPair, left));
        upperRight = i32x4.add(upperRight, i32x4.dot_i16x8_s(upperPair, right));
        lowerLeft = i32x4.add(lowerLeft, i32x4.dot_i16x8_s(lowerPair, left));
        lowerRight = i32x4.add(lowerRight, i32x4.dot_i16x8_s(lowerPair, right));
      }
      const upper = descale(upperLeft, upperRight, shift);
      const lower = descale(lowerLeft, lowerRight, shift);
      if (pairOut) {
        v128.store(out + (x << 2), lowWords(upper, lower));
        v128.store(out + (x << 2), highWords(upper, lower), 16);
      } else {
        v128.store(out + (x << 1), upper);
        v128.store(out + (x << 1) + outRow, lower);
      }
    }
  }
}

/** Two rows of a 4×4 product: `rows` times the paired matrix in `first` and `second`. */
function multiply4(rows: v128, first: v128, second: v128, shift: i32): v128 {
  const rounding = i32x4.splat(1 << (shift - 1));
  const upper = i32x4.add(
    i32x4.dot_i16x8_s(v128.shuffle<i32>(rows, rows, 0, 0, 0, 0), first),
    i32x4.dot_i16x8_s(v128.shuffle<i32>(rows, rows, 1, 1, 1, 1), second),
  );
  const lower = i32x4.add(
    i32x4.dot_i16x8_s(v128.shuffle<i32>(rows, rows, 2, 2, 2, 2), first),
    i32x4.dot_i16x8_s(v128.shuffle<i32>(rows, rows, 3, 3, 3, 3), second),
  );
  return descale(i32x4.add(upper, rounding), i32x4.add(lower, rounding), shift);
}

function pairRows4(rows: v128): v128 {
  return lowWords(rows, v128.shuffle<i64>(rows, rows, 1, 1));
}

export function forwardResidual(
  coefficients: usize,
  residual: usize,
  width: i32,
  height: i32,
  rowBasis: usize,
  columnBasis: usize,
  bitDepth: i32,
): void {
  if (width < 4 || height < 2) {
    forwardThin(coefficients, residual, width, height, rowBasis, columnBasis, bitDepth);
    return;
  }
  const across = table(rowBasis, width, PAIRED_TRANSPOSE);
  const down = table(columnBasis, height, MATRIX);
  const shift = ctz(width) + bitDepth - 9;
  if (width + height === 8) {
    const upper = pairRows4(
      inline.always(multiply4(v128.load(residual), v128.load(across), v128.load(across, 16), shift)),
    );
    const lower = pairRows4(
      inline.always(multiply4(v128.load(residual, 16), v128.load(across), v128.load(across, 16), shift)),
    );
    v128.store(coefficients, inline.always(multiply4(v128.load(down), upper, lower, 8)));
    v128.store(coefficients, inline.always(multiply4(v128.load(down, 16), upper, lower, 8)), 16);
  } else {
    const columns = load<i32>(rowBasis - BASIS_HEADER_BYTES);
    const rows = load<i32>(columnBasis - BASIS_HEADER_BYTES);
    if (columns * rows < width * height) memory.fill(coefficients, 0, (width * height) << 1);
    inline.always(multiply(HALFWAY, true, residual, across, height, width, width, width, columns, shift));
    inline.always(multiply(coefficients, false, down, HALFWAY, rows, height, width, height, columns, ctz(height) + 6));
  }
}

/** Transforms source − prediction and returns that residual's energy, to be read as unsigned. */
export function forwardTransform(
  coefficients: usize,
  source: usize,
  prediction: usize,
  width: i32,
  height: i32,
  rowBasis: usize,
  columnBasis: usize,
  bitDepth: i32,
): i32 {
  const energy = inline.always(subtract(RESIDUAL, source, prediction, width * height));
  inline.always(forwardResidual(coefficients, RESIDUAL, width, height, rowBasis, columnBasis, bitDepth));
  return energy;
}

export function inverseResidual(
  residual: usize,
  coefficients: usize,
  width: i32,
  height: i32,
  rowBasis: usize,
  columnBasis: usize,
  bitDepth: i32,
): void {
  const down = table(columnBasis, height, TRANSPOSE);
  if (width < 4 || height < 2) {
    inverseThin(residual, coefficients, width, height, table(rowBasis, width, TRANSPOSE), down, bitDepth);
    return;
  }
  // Most coefficients are zero: find the corner that holds the others while pairing the rows.
  let usedWidth = 4;
  let usedHeight = 2;
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 4) {
      const from = coefficients + ((y * width + x) << 1);
      const pairs = lowWords(v128.load64_zero(from), v128.load64_zero(from + (width << 1)));
      v128.store(PAIRED + ((y * width) << 1) + (x << 2), pairs);
      const used = v128.any_true(pairs);
      usedWidth = select(max(usedWidth, x + 4), usedWidth, used);
      usedHeight = select(y + 2, usedHeight, used);
    }
  }
  const across = table(rowBasis, width, PAIRED_MATRIX);
  inline.always(multiply(HALFWAY, false, down, PAIRED, height, height, width, usedHeight, usedWidth, 7));
  inline.always(multiply(residual, false, HALFWAY, across, height, width, width, usedWidth, width, 20 - bitDepth));
}

/** Adds the inverse transform of `coefficients` to `samples`, and clips. */
export function inverseTransform(
  samples: usize,
  coefficients: usize,
  width: i32,
  height: i32,
  rowBasis: usize,
  columnBasis: usize,
  bitDepth: i32,
): void {
  inline.always(inverseResidual(RESIDUAL, coefficients, width, height, rowBasis, columnBasis, bitDepth));
  inline.always(addResidual(samples, RESIDUAL, width * height, bitDepth));
}
