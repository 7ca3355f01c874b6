import type { ValueBuffer } from '../kernels/heap.js';
import type { Recoder } from './recoder.js';
import type { Coder } from './syntax.js';
import type { TransformBlock } from './transform.js';

/** A block's levels (quantised coefficients). The plugin lays them out as it likes in the first width × height values. */
export interface Levels extends ValueBuffer {
  /** Positions in coding order up to the last level that is not 0. */
  count: number;
}

/** What the encoder knows when it quantises. Costs are in bits. */
export interface Tradeoff {
  /** The squared error of the samples that one bit is worth. */
  readonly lambda: number;
  /** A factor near 1 on the weight of distortion, with which the search tries fewer or more levels. */
  readonly lean: number;
  /** What it costs to say that the block has levels, over saying that it has none. */
  readonly flagBits: number;
}

/** An order of 4×4 levels: along the rising diagonals, row by row, or column by column. */
export type ScanKind = 'diagonal' | 'horizontal' | 'vertical';

/** Levels: how they are chosen, priced, coded and scaled. One kind, since a quantiser's state may pick contexts. */
export interface Residual {
  /**
   * Sets all levels and their count. Returns their cost over having none, so at most 0 unless RDOQ is off: `flagBits`,
   * plus their bits, less the squared error that they take away ÷ lambda. It may be an estimate. A coefficient's squared
   * error is that of the samples times 2^(30 − 2 × bit depth) ÷ area. It adapts no context.
   */
  quantise(block: TransformBlock, coefficients: ValueBuffer, levels: Levels, tradeoff: Tradeoff): number;

  /** Last changes to levels that will be coded, such as hiding signs. At least one level must remain. */
  finish?(block: TransformBlock, coefficients: ValueBuffer, levels: Levels, tradeoff: Tradeoff): void;

  /** Codes levels of which at least one is not 0. When reading they come as zeros: fill them in, and set the count. */
  code(coder: Coder, block: TransformBlock, levels: Levels): void;

  /**
   * A faster way to the bits that `code` takes, for a kernel. It passes each context-coded bin to `countBin` of the
   * public AssemblyScript module, and returns the sum of what that returns and of its bypass bins.
   */
  price?(block: TransformBlock, levels: Levels): number;

  /** By default `'diagonal'`. A secondary transform puts its coefficients in this order. */
  scanOf?(block: TransformBlock): ScanKind;

  /** Writes the coefficients that the levels stand for. */
  scale(block: TransformBlock, levels: Levels, coefficients: ValueBuffer): void;

  /** Writes the stream's levels in place of `code`, which then only prices them for the search. Not for a transform's own. */
  readonly recoder?: Recoder;
}
