import type { Split } from './partitioner.js';
import type { Mode } from './predictor.js';
import type { ResidualMap } from './transform.js';

/** A predictor's mode as the codec knows it. Modes are compared by identity. */
export interface KnownMode extends Mode {
  /** From 0 up, and unique in the codec: a key for tables. */
  readonly id: number;
  /** The plugin that brought the mode, and the mode's number in it. */
  readonly plugin: string;
  readonly index: number;
  readonly listed: boolean;
}

/**
 * All that was decided at a node. The encoder knows more than the decoder does, so a plugin may go only by what has been
 * coded: the decisions of earlier nodes, the splits of ancestors, and the mode of a block's own region.
 */
export interface Decision {
  readonly split: Split;
  /** In a luma region: its mode, and the listed mode that stands in for that to neighbours and to chroma. */
  readonly mode: KnownMode | undefined;
  readonly likelyAs: KnownMode | undefined;
  /** What the mode's predictor found and signalled, such as a vector. */
  readonly data: unknown;
  readonly lineChoice: number;
  /** In a luma region: its split into strips, or `NO_SPLIT`. */
  readonly strips: Split;
  /** In a chroma region: its mode, and that mode's data. */
  readonly chromaMode: KnownMode | undefined;
  readonly chromaData: unknown;
  /** In a transform tree, bit p is plane p's flag for having levels (CBF). Above the leaves only chroma's count. */
  readonly coded: number;
  /** The signalled map of the residuals of both chroma blocks. */
  readonly chromaMap: ResidualMap | undefined;
}
