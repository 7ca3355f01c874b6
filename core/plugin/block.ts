import type { SampleBuffer } from '../kernels/heap.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { TreeNode } from './partitioner.js';

export type Channel = 'luma' | 'chroma';

/** The way from a sample to its reference, in whole numbers of any scale, y pointing down: straight up is (0, −32). */
export interface Direction {
  readonly dx: number;
  readonly dy: number;
}

/** A read-only window on a plane: sample (x, y) of the picture is `samples[origin + y * stride + x]`. */
export interface PlaneView {
  readonly samples: Uint16Array;
  readonly origin: number;
  readonly stride: number;
}

/** The block being predicted. The object is reused, so keep no reference to it. */
export interface Block {
  /** 0 for Y, 1 for Cb, 2 for Cr. */
  readonly plane: number;
  readonly channel: Channel;
  /** Position and size in samples of that plane. Each side is a power of two within the plugin's `sides`. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Differs whenever the block or its neighbours do: the key under which to cache what you derive from them. */
  readonly serial: number;
  /**
   * The reconstruction so far, before the loop filters, one view a plane. A luma block may read available luma. A
   * chroma block may read all planes at its available places and, except in `applies` and `code`, the luma under it.
   */
  readonly planes: readonly PlaneView[];
  /**
   * The block's node in the transform tree, and the node where its mode is signalled. Either leads to the neighbours'
   * decisions. Strips narrower than 4 are predicted together, as one block of that width.
   */
  readonly node: TreeNode;
  readonly region: TreeNode;
  /** While a predictor with `propose` predicts: the data of its mode. */
  readonly data: unknown;
  /** Whether a sample of the block's plane is inside the picture, in this slice and already coded. */
  isAvailable(x: number, y: number): boolean;
  /** The padded reference line at a distance from 0 to 3; `direction` is passed on to the padder. */
  line(distance: number, direction?: Direction): ReferenceLine;
}

/** A block that a plugin places on reconstructed samples, to try predictions where the decoder knows the answer. */
export interface Probe extends Block {
  /** The reconstructed samples under the probe. */
  readonly content: SampleBuffer;
  /**
   * Moves to an offset from `block`, in multiples of 4. Returns false, and must not be used, unless every sample
   * there is available to `block`.
   */
  place(block: Block, offsetX: number, offsetY: number, width: number, height: number): boolean;
}
