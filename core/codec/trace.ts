/** What a block's bits are spent on. A picture's also go to its headers, and to `filter NAME` for each loop filter. */
export const BLOCK_ELEMENTS = [
  'splits',
  ...(['luma modes', 'luma flags', 'luma transforms', 'luma levels'] as const),
  ...(['chroma modes', 'chroma flags', 'chroma transforms', 'chroma levels'] as const),
] as const;

export type SyntaxElement = (typeof BLOCK_ELEMENTS)[number];

/** The bits outside the arithmetic code, by the kind of NAL unit that they are in. */
export const HEADER_ELEMENTS = {
  slice: 'slice headers',
  parameters: 'picture parameters',
  header: 'parameter sets',
} as const;

/** One block with a mode of its own. Position and size are in luma samples, also for chroma, and may pass the visible edge. */
export interface TracedBlock {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly channel: 'luma' | 'chroma';
  /** Name of the predictor plugin that owns the mode. */
  readonly predictor: string;
  /** The mode's name within that plugin. */
  readonly mode: string;
  /** The vector from a sample towards its reference, y pointing down; absent when the mode has no direction. */
  readonly direction?: readonly [number, number];
  /** What the predictor signalled with the mode, as JSON. */
  readonly data?: string;
  /** Every plugin that shaped the block, as `name` or `name:detail`, the predictor included. */
  readonly tools: readonly string[];
  /** By loop filter, the visible area that it changed in the block, in luma samples. Absent if none changed any. */
  readonly filtered?: Readonly<Record<string, number>>;
  /** Bits of the block's mode and residual; it also bears the split flags just before it. */
  readonly bits: number;
  /** The block's transform blocks as x, y, width, height. */
  readonly transforms: readonly (readonly [number, number, number, number])[];
}

/** How much of a picture one tool shaped. The fields add up over pictures. */
export interface ToolUse {
  /** Visible area in luma samples of the luma blocks that used the tool. */
  lumaArea: number;
  /** The same for chroma blocks, also in luma samples. */
  chromaArea: number;
  /** Bits of all those blocks. */
  bits: number;
}
