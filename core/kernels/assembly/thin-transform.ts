// Transforms of blocks too thin for vectors, a value at a time. A side of 1 has no pass of its own (H.266 8.7.4).

const HALFWAY = memory.data(512, 16);

/** Multiplies each of `lines` lines of `size` values by a matrix. Steps are in values: along a line, and to the next. */
function pass(
  out: usize,
  from: usize,
  matrix: usize,
  size: i32,
  step: i32,
  lines: i32,
  lineStep: i32,
  shift: i32,
): void {
  const rounding = (1 << shift) >> 1;
  for (let line = 0; line < lines; line++) {
    const first = line * lineStep;
    for (let k = 0; k < size; k++) {
      let sum = rounding;
      for (let n = 0; n < size; n++) {
        sum += <i32>load<i16>(matrix + ((k * size + n) << 1)) * <i32>load<i16>(from + ((first + n * step) << 1));
      }
      store<i16>(out + ((first + k * step) << 1), max(min(sum >> shift, 32767), -32768));
    }
  }
}

export function forwardThin(
  out: usize,
  residual: usize,
  width: i32,
  height: i32,
  across: usize,
  down: usize,
  bitDepth: i32,
): void {
  if (width === 1) pass(out, residual, down, height, 1, 1, 0, ctz(height) + bitDepth - 9);
  else pass(height === 1 ? out : HALFWAY, residual, across, width, 1, height, width, ctz(width) + bitDepth - 9);
  if (width > 1 && height > 1) pass(out, HALFWAY, down, height, width, width, 1, ctz(height) + 6);
}

/** `across` and `down` are the transposed matrices. */
export function inverseThin(
  out: usize,
  coefficients: usize,
  width: i32,
  height: i32,
  across: usize,
  down: usize,
  bitDepth: i32,
): void {
  if (width === 1) pass(out, coefficients, down, height, 1, 1, 0, 21 - bitDepth);
  else if (height === 1) pass(out, coefficients, across, width, 1, 1, 0, 21 - bitDepth);
  else {
    pass(HALFWAY, coefficients, down, height, width, width, 1, 7);
    pass(out, HALFWAY, across, width, 1, height, width, 20 - bitDepth);
  }
}
