// What a worker is given and what it gives back. All of it is plain JSON, so that it can travel to another machine.
import type { Breakdown } from '../../codec/breakdown.js';
import type { CodecConfig } from '../../codec/config.js';
import type { ToolUse } from '../../codec/trace.js';
import type { Measure } from '../../metrics/quality.js';
import type { SourceOptions } from '../../picture/options.js';
import type { VideoFormat } from '../../picture/picture.js';
import type { Fingerprint } from '../fingerprint.js';
import type { Machine, Metric, Point, Seconds } from '../summary.js';

export interface OwnCoder {
  readonly kind: 'codec';
  readonly codec: CodecConfig;
  /** The plugins in use, with the file that exports each. */
  readonly plugins: readonly { readonly name: string; readonly file: string; readonly builtIn: boolean }[];
  readonly files: Fingerprint;
  /** Of the variables that the plugins name, by name. */
  readonly environment: Fingerprint;
  /** Set if a plugin that the variant needs did not load. Its jobs then fail with this, and `codec` is a stand-in. */
  readonly loadFailure?: string;
}

export interface OutsideCoder {
  readonly kind: 'outside';
  /** Argument lists that start with the absolute path of the program, and the folder that they run in. */
  readonly encode: readonly string[];
  readonly decode: readonly string[];
  readonly folder: string;
  readonly container: 'y4m' | 'yuv';
  readonly files: Fingerprint;
}

export type Coder = OwnCoder | OutsideCoder;

export interface Source {
  readonly path: string;
  readonly options: SourceOptions;
  readonly format: VideoFormat;
  readonly frameSkip?: number;
  readonly frameStep: number;
  readonly frameHashes: readonly string[];
  readonly rgbHashes?: readonly string[];
}

/** Where in its file an input's coded frame is. Both count from 0. */
export function frameIndex(
  { frameSkip = 0, frameStep }: Pick<Source, 'frameSkip' | 'frameStep'>,
  coded: number,
): number {
  return frameSkip + coded * frameStep;
}

/** Some frames of one input, coded by one variant at one QP. */
export interface Job {
  /** A hash of everything that decides the stream. The metrics are no part of it. */
  readonly key: string;
  readonly variant: string;
  readonly input: string;
  readonly qp: number;
  /** A range of the input's coded frames. */
  readonly firstFrame: number;
  readonly frames: number;
  /** Whether the inspector wants the first frame's stream. */
  readonly keepStream: boolean;
}

/** What the jobs of one run share. */
export interface Workload {
  /** Identifies the run, since only times from one run on one machine are fit to be compared. */
  readonly run: string;
  readonly cache: string;
  /** Results of other runs are not to be used. */
  readonly fresh: boolean;
  /** A larger stream is not kept, so that one run's streams cannot pass the cache's limit. */
  readonly streamBytesPerMegapixel: number;
  readonly repeat: number;
  /** Seconds for a job; by default it depends on the job's size. */
  readonly timeout?: number;
  readonly measures: readonly Measure[];
  readonly plugins: { readonly specifiers: readonly string[]; readonly folder: string };
  /** Our own code that decides a job, and the files of all plugins that any variant uses. */
  readonly code: { readonly core: Fingerprint; readonly plugins: Fingerprint };
  /** By variant and by input. */
  readonly coders: Readonly<Record<string, Coder>>;
  readonly sources: Readonly<Record<string, Source>>;
}

/** One job with all that it needs. */
export interface Assignment<Kind extends Coder = Coder>
  extends Pick<Workload, 'cache' | 'repeat' | 'measures' | 'plugins' | 'code'> {
  readonly job: Job;
  readonly coder: Kind;
  readonly source: Source;
  /** The stream is kept in the cache if it is no larger. */
  readonly maxStreamBytes: number;
  /** The hash of the job's stream in the cache, if that is only to be measured. */
  readonly keptStream?: string;
  /** For a trial: `source.format` is smaller than the file's, and each frame is a patchwork of that size. */
  readonly isSample?: boolean;
}

export interface Measurement {
  /** `bits` includes `headerBits`, which a clip that is split over several jobs pays only once. */
  readonly bits: number;
  readonly headerBits: number;
  readonly quality: Point['quality'];
  /** Each frame's PSNR, with null for infinity. Results of version 0.1 lack it. */
  readonly framePsnr?: Partial<Record<Metric, (number | null)[]>>;
  readonly encode: Seconds;
  readonly decode: Seconds;
  /** Set where the system could not give an outside program's CPU time. */
  readonly wallClock?: boolean;
  readonly tools?: Record<string, ToolUse>;
  /** Its elements add up to `bits`. An outside encoder has none. */
  readonly breakdown?: Breakdown;
  /** The header and the first frame, in base64. */
  readonly stream?: string;
  /** Set if the whole stream is in the cache. */
  readonly streamHash?: string;
}

/** The part of a measurement that a kept stream can give again. */
export type JobQuality = Pick<Measurement, 'quality' | 'framePsnr'>;

export interface JobResult extends Measurement {
  readonly repeat: number;
  readonly run: string;
  readonly machine: Machine;
}

export type Outcome = JobResult | { readonly error: string };

/** A fault that its message explains in full, without a stack. */
export class JobError extends Error {
  override name = 'JobError';
}

export function megapixels({ sources }: Pick<Workload, 'sources'>, job: Job): number {
  const { width, height } = sources[job.input].format;
  return (width * height * job.frames) / 1e6;
}

/** Node reads no larger file in one piece. */
const MAX_STREAM_BYTES = 2 ** 31 - 1;

export function assignmentOf(workload: Workload, job: Job): Assignment {
  const { cache, repeat, measures, plugins, code, coders, sources } = workload;
  const maxStreamBytes = Math.min(MAX_STREAM_BYTES, workload.streamBytesPerMegapixel * megapixels(workload, job));
  const [coder, source] = [coders[job.variant], sources[job.input]];
  return { job, coder, source, cache, repeat, measures, plugins, code, maxStreamBytes };
}

export function addUse(a: ToolUse, b: ToolUse | undefined): ToolUse {
  return b ? { lumaArea: a.lumaArea + b.lumaArea, chromaArea: a.chromaArea + b.chromaArea, bits: a.bits + b.bits } : a;
}
