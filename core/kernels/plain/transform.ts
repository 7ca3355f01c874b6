// Plain twins of the transform kernels. A matrix's missing rows are zeros, and a side of 1 has no pass.
import type { Matrix } from '../bases.js';

function descale(value: number, shift: number): number {
  return Math.min(Math.max(Math.floor(value / 2 ** shift + 0.5), -32768), 32767);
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
    for (let n = 0; n < basis[0].length; n++)
      sum += ((isInverse ? basis[n]?.[k] : basis[k]?.[n]) ?? 0) * block[at + (n - k) * step];
    out[at] = descale(sum, shift);
  }
  return out;
}

export function forwardTransform(residual: Int16Array, across: Matrix, down: Matrix, bitDepth: number): Int16Array {
  const [width, height] = [across[0].length, down[0].length];
  if (width === 1) return pass(residual, width, down, false, false, Math.log2(height) + bitDepth - 9);
  const rows = pass(residual, width, across, true, false, Math.log2(width) + bitDepth - 9);
  return height === 1 ? rows : pass(rows, width, down, false, false, Math.log2(height) + 6);
}

/** Adds the residual to `samples`. */
export function inverseTransform(
  samples: Uint16Array,
  coefficients: Int16Array,
  across: Matrix,
  down: Matrix,
  bitDepth: number,
): void {
  const [width, height] = [across[0].length, down[0].length];
  const columns =
    height === 1 ? coefficients : pass(coefficients, width, down, false, true, width === 1 ? 21 - bitDepth : 7);
  const residual =
    width === 1 ? columns : pass(columns, width, across, true, true, (height === 1 ? 21 : 20) - bitDepth);
  for (let i = 0; i < residual.length; i++)
    samples[i] = Math.min(Math.max(samples[i] + residual[i], 0), (1 << bitDepth) - 1);
}
