// What the network sees of a node: its source as 4×4 cells, its size, its splits, and what it costs to code it whole.
import type { PlaneView } from 'intralab/plugin';

/** The network has an output for each, in this order. */
export const SPLITS = ['quad', 'horizontal-binary', 'vertical-binary', 'horizontal-ternary', 'vertical-ternary'];
export const LONGEST_SIDE = 64;

const CELLS = 16;
export const INPUT_COUNT = 3 * CELLS + 3 + SPLITS.length;

export interface NodeFacts {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly source: PlaneView;
  readonly wholeCost: number;
  /** The names of the legal splits. */
  readonly offered: readonly string[];
}

/** An eighth of the quantiser's step, in which the source is measured. */
export function unitAt(qp: number, bitDepth: number): number {
  return 2 ** ((qp - 4) / 6 + bitDepth - 11);
}

/** For each cell its change across, its change down, and its distance from the node's mean; then the other facts. */
export function describeNode(node: NodeFacts, unit: number, inputs: Float64Array): void {
  const { width, height, source } = node;
  const { samples, stride } = source;
  const first = source.origin + node.y * stride + node.x;
  const cellWidth = width >> 2;
  const cellHeight = height >> 2;
  const scale = 1 / (unit * cellWidth * cellHeight);
  let mean = 0;
  for (let cell = 0; cell < CELLS; cell++) {
    const left = (cell & 3) * cellWidth;
    const top = (cell >> 2) * cellHeight;
    let across = 0;
    let down = 0;
    let sum = 0;
    for (let y = top; y < top + cellHeight; y++) {
      for (let x = left, at = first + y * stride + left; x < left + cellWidth; x++, at++) {
        if (x > 0) across += Math.abs(samples[at] - samples[at - 1]);
        if (y > 0) down += Math.abs(samples[at] - samples[at - stride]);
        sum += samples[at];
      }
    }
    inputs[cell] = Math.log1p(across * scale);
    inputs[CELLS + cell] = Math.log1p(down * scale);
    inputs[2 * CELLS + cell] = sum * scale;
    mean += (sum * scale) / CELLS;
  }
  for (let at = 2 * CELLS; at < 3 * CELLS; at++) inputs[at] = Math.log1p(Math.abs(inputs[at] - mean));
  inputs[3 * CELLS] = Math.log2(width);
  inputs[3 * CELLS + 1] = Math.log2(height);
  inputs[3 * CELLS + 2] = Math.log1p(node.wholeCost);
  for (let i = 0; i < SPLITS.length; i++) inputs[3 * CELLS + 3 + i] = node.offered.includes(SPLITS[i]) ? 1 : 0;
}
