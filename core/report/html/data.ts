/** What a page hands to its script. The browser imports only types from here. */
import type { TracedBlock } from '../../codec/trace.js';
import type { Comparison, Figure, Metric, Point, QpBreakdown, ToolShare } from '../../experiment/summary.js';
import type { BdMethod } from '../../metrics/interpolate.js';
import type { VideoFormat } from '../../picture/picture.js';
import type { Table } from '../table.js';

export interface ComparisonData extends Pick<Comparison, 'variant' | 'against' | 'overall' | 'timeCaveat'> {
  readonly inputs: readonly {
    readonly input: string;
    readonly metrics: Partial<Record<Metric, Pick<Figure, 'bdRate' | 'warnings'>>>;
  }[];
  /** Names the reference too, where that is not the anchor. */
  readonly name: string;
  readonly table: Table;
}

export interface ChartData {
  readonly method: BdMethod;
  /** Those that some point has. */
  readonly metrics: readonly { readonly key: Metric; readonly label: string }[];
  /** The anchor first. */
  readonly variants: readonly string[];
  /** `pixels` counts all coded frames. Only a clip has `kbpsPerBit`. */
  readonly inputs: readonly { readonly name: string; readonly pixels: number; readonly kbpsPerBit?: number }[];
  readonly points: readonly Omit<Point, 'encode' | 'decode'>[];
  readonly comparisons: readonly ComparisonData[];
  readonly tools: readonly ToolShare[];
  /** The tools that are shown at first. */
  readonly leadingTools: readonly string[];
  /** Of the first variants only, in a large sweep. */
  readonly breakdowns: readonly QpBreakdown[];
}

/** One of the charts that are also written as files. `input` is an index, for `curves`. */
export interface PlotChoice {
  readonly chart: 'means' | 'pareto' | 'curves';
  readonly metric: Metric;
  readonly input?: number;
}

/** A decoded picture for the inspector. Frames of the same `scene` can be set side by side. */
export interface FrameData {
  readonly scene: string;
  readonly name: string;
  /** Which standard the stream keeps to, as a phrase. */
  readonly standard: string;
  readonly qp: number;
  readonly bits: number;
  readonly format: VideoFormat;
  /** Gzipped and in base64: the bytes of `packPlanes`, and the JSON of `PackedBlocks`. */
  readonly planes: string;
  readonly blocks: string;
}

export interface PackedBlocks {
  readonly kinds: readonly Pick<TracedBlock, 'channel' | 'predictor' | 'mode' | 'data' | 'direction' | 'tools'>[];
  /** Kind, x, y, width, height and bits; then x, y, width and height of each transform, from the block's corner. */
  readonly blocks: readonly (readonly number[])[];
  /** Each loop filter, with the area that it changed in each block. */
  readonly filters: readonly (readonly [string, readonly number[]])[];
}
