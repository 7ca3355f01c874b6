// Plain twins of the transform kernels, H.265 8.6.2 to 8.6.4.
import type { Matrix } from '../bases.js';

function descale(value: number, shift: number): number {
  return Math.min(Math.max(Math.floor((value + 2 ** (shift - 1)) / 2 ** shift), -32768), 32767);
}

/** One pass over every row, or every column, of a block `width` wide. */
function pass(
  block: Int16Array,
  width: number,
  basis: Matrix,
  isRows: boolean,
  isInverse: boolean,
  shift: number,
): Int16Array {
  const out = new Int16Array(block.length);
  const step = isRows ? 1 : width;
  for (let at = 0; at < block.length; at++) {
    const k = isRows ? at % width : Math.floor(at / width);
    let sum = 0;
    for (let n = 0; n < basis.length; n++) sum += (isInverse ? basis[n][k] : basis[k][n]) * block[at + (n - k) * step];
    out[at] = descale(sum, shift);
  }
  return out;
}

export function forwardTransform(residual: Int16Array, across: Matrix, down: Matrix, bitDepth: number): Int16Array {
  const rows = pass(residual, across.length, across, true, false, Math.log2(across.length) + bitDepth - 9);
  return pass(rows, across.length, down, false, false, Math.log2(down.length) + 6);
}

/** Adds the residual to `samples`. */
export function inverseTransform(
  samples: Uint16Array,
  coefficients: Int16Array,
  across: Matrix,
  down: Matrix,
  bitDepth: number,
): void {
  const columns = pass(coefficients, across.length, down, false, true, 7);
  const residual = pass(columns, across.length, across, true, true, 20 - bitDepth);
  for (let i = 0; i < residual.length; i++)
    samples[i] = Math.min(Math.max(samples[i] + residual[i], 0), (1 << bitDepth) - 1);
}

/** `positions` gives the scan position of each coefficient. */
export function dequantise(levels: Int16Array, positions: Uint16Array, scale: number, shift: number): Int16Array {
  return Int16Array.from(positions, (position) => descale(levels[position] * scale, shift));
}
