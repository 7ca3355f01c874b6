import type { SampleBuffer, ValueBuffer } from '../kernels/heap.js';
import type { PlaneView } from './block.js';
import type { TreeNode } from './partitioner.js';
import type { Levels } from './residual.js';
import type { Coder } from './syntax.js';
import type { TransformBlock } from './transform.js';

/** A coder that also takes bins whose probability the plugin has worked out. */
export interface DirectCoder extends Coder {
  /** One bin without a context. `probability` is that of a 1, from 1 to 4095 in 4096ths. */
  direct(probability: number, value: number): number;
}

/** What is known of a block just before it is reconstructed. */
export interface PredictedBlock {
  /** Row after row. It must not be changed. */
  readonly prediction: SampleBuffer;
  /** Whether a sample of the block's plane may be read from `TransformBlock.planes`. */
  isAvailable(x: number, y: number): boolean;
  /** Takes coefficients through the block's inverse transform, which may overwrite them. The result lasts until the next call. */
  residualOf(coefficients: ValueBuffer): ValueBuffer;
}

/** A bin of a tree's splits, modes, flags or transforms. The object is reused, so keep no reference to it. */
export interface TreeBin {
  /** Its context, or −1 for a bypass bin. */
  readonly context: number;
  /** The plugin that the context belongs to, and its place among that plugin's contexts. A bypass bin has '' and 0. */
  readonly plugin: string;
  readonly index: number;
  /** The node of the prediction tree whose syntax this is: the one that may split, or the unit. */
  readonly node: TreeNode;
  /** The reconstruction so far. Read only the units that `node.unitAt` gives outside the node. */
  readonly planes: readonly PlaneView[];
}

/**
 * Codes the levels that the search has settled on, with a model that would be too slow for the search. Both sides call
 * it once for each block with levels, in the stream's order. So it may keep what it learns from one block for the next.
 */
export interface Recoder {
  /** A slice starts: forget all earlier blocks. */
  restart(): void;

  /** As `Residual.code`, except that it may leave the signs to `complete`. */
  code(coder: DirectCoder, block: TransformBlock, levels: Levels): void;

  /** Codes the rest, once the block's transform and prediction are known. Other blocks' `code` may come in between. */
  complete?(coder: DirectCoder, block: TransformBlock, levels: Levels, predicted: PredictedBlock): void;

  /** Is offered each bin of the trees outside the levels. It codes the bin, or returns undefined to leave it as it is. */
  codeBin?(coder: DirectCoder, bin: TreeBin, value: number): number | undefined;
}
