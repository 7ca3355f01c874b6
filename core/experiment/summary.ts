// The content of `summary.json`: all that a report needs, and no absolute paths.
// The schema is the one definition: the types derive from it, and `intralab report` checks a file against it.
import { z } from 'zod';
import { BD_METHODS } from '../metrics/bd-rate.js';

/** Raised only when an older reader would misread the file. New optional fields do not raise it. */
export const RESULTS_FORMAT_VERSION = 1;

/** The name under which the anchor is listed among the variants. */
export const ANCHOR = 'anchor';

/**
 * Quality measures, named as their columns in `points.csv`. SSIM and MS-SSIM run from 0 to 1, and are of luma
 * unless the name says RGB.
 */
export const METRICS = [
  'psnr_y',
  'psnr_u',
  'psnr_v',
  'psnr_yuv',
  'ssim',
  'ms_ssim',
  'psnr_rgb',
  'ms_ssim_rgb',
] as const;
export type Metric = (typeof METRICS)[number];

export const METRIC_LABELS: Readonly<Record<Metric, string>> = {
  psnr_y: 'Y',
  psnr_u: 'U',
  psnr_v: 'V',
  psnr_yuv: 'YUV',
  ssim: 'SSIM',
  ms_ssim: 'MS-SSIM',
  psnr_rgb: 'RGB',
  ms_ssim_rgb: 'RGB MS-SSIM',
};

/** A metric that does not apply, such as chroma PSNR of grey pictures, has no key. */
const byMetric = <T extends z.ZodType>(value: T) => z.partialRecord(z.enum(METRICS), value);

const input = z.object({
  /** Unique within the experiment: the file's base name, with as much of its path as tells it from the others. */
  name: z.string(),
  class: z.string().optional(),
  /** The input counts in the mean of its class only, as JVET's classes D and F do. */
  outsideOverall: z.boolean().optional(),
  /** SHA-256 over the coded samples, after any conversion. */
  hash: z.string(),
  /** As coded, after any conversion. */
  format: z.object({
    width: z.number(),
    height: z.number(),
    chroma: z.enum(['400', '420', '444']),
    bitDepth: z.literal([8, 10]),
    frameRate: z.tuple([z.number(), z.number()]).readonly(),
    fullRange: z.boolean(),
    matrix: z.enum(['bt709', 'bt601', 'bt2020', 'unspecified']),
  }),
  /** How many frames were coded: every `frameStep`th, starting at `frameSkip`. */
  frames: z.number(),
  frameStep: z.number(),
  /** How many frames of the file come before the first coded one. Absent for none. */
  frameSkip: z.number().optional(),
  /** What the reader converted or assumed. */
  notices: z.array(z.string()),
});

const variantBase = z.object({ name: z.string(), qps: z.array(z.number()) });

const variant = z.discriminatedUnion('kind', [
  variantBase.extend({
    kind: z.literal('codec'),
    /** The resolved codec, with every default filled in. */
    codec: z.record(z.string(), z.unknown()),
    /** `hash` covers the plugin's file and all that it imports. */
    plugins: z.array(z.object({ name: z.string(), kind: z.string(), version: z.string(), hash: z.string() })),
    /** The plugins that the codec adds to its base's, takes from them, or gives other options. */
    departures: z.array(z.string()).optional(),
  }),
  variantBase.extend({
    kind: z.literal('outside'),
    encode: z.array(z.string()),
    decode: z.array(z.string()),
    /** Covers the programs and the files that they depend on. */
    hash: z.string(),
  }),
  variantBase.extend({
    kind: z.literal('imported'),
    /** Base name of the table or the logs, and a hash of them. */
    csv: z.string(),
    hash: z.string(),
    /** What the reader converted or assumed. */
    notices: z.array(z.string()).optional(),
  }),
]);

/** CPU seconds for all frames: the median of the repeats, and the least and the most when there were several. */
const seconds = z.object({ median: z.number(), range: z.tuple([z.number(), z.number()]).optional() });

/** One input coded by one variant at one QP. */
const point = z.object({
  variant: z.string(),
  input: z.string(),
  qp: z.number(),
  /** Of all frames. */
  bits: z.number(),
  /** The same rate as bits a pixel, and as kilobits a second at the input's frame rate divided by its `frameStep`. */
  bpp: z.number().optional(),
  kbps: z.number().optional(),
  /** The mean over frames. Null stands for infinite PSNR: a plane came out without error. */
  quality: byMetric(z.number().nullable()),
  /** The frames that made a PSNR infinite while others had errors, by their number in the file, from 1. */
  losslessFrames: byMetric(z.array(z.number())).optional(),
  /** Absent only where an imported file has no times. */
  encode: seconds.optional(),
  decode: seconds.optional(),
});

const failure = z.object({ variant: z.string(), input: z.string(), qp: z.number(), message: z.string() });

/** One input's two curves in one metric, compared. */
const figure = z.object({
  /** Percent more bits at equal quality, so negative is a gain. Null leaves the input out of the means. */
  bdRate: z.number().nullable(),
  /** BD-PSNR: dB more quality at equal rate. SSIM and MS-SSIM are compared as −10 log10(1 − x) dB. */
  bdQuality: z.number().nullable(),
  /** Why `bdRate` is null. */
  reason: z.string().optional(),
  /** Cautions about the value, such as little overlap or crossing curves. */
  warnings: z.array(z.string()).optional(),
});

/** The mean of one metric's figures over inputs. */
const mean = z.object({
  /** Null when no input has a figure. */
  bdRate: z.number().nullable(),
  bdQuality: z.number().nullable(),
  /** The 95% interval of `bdRate`; null with fewer than two inputs. */
  interval: z.tuple([z.number(), z.number()]).readonly().nullable(),
  /** A gain or a loss needs four inputs, none of which carries the mean, and an interval clear of zero. */
  verdict: z.enum(['gain', 'loss', 'not distinguishable']),
  /** How many inputs are in the mean. */
  inputs: z.number(),
  /** The inputs that have this metric but no figure. */
  leftOut: z.array(z.string()),
  /** How many of the inputs in the mean gain. Absent from the results of version 0.1, whose interval is a bootstrap. */
  helps: z.number().optional(),
  /** The one input that most of the mean is due to, and the mean of the others. */
  carriedBy: z.object({ input: z.string(), others: z.number() }).readonly().optional(),
  /** The inputs that are not counted, since an earlier one has the same samples. */
  repeats: z.array(z.string()).optional(),
});

const timeRatio = z.object({
  /** Geometric mean over QPs, then over inputs; 1 is as fast as the reference. */
  ratio: z.number(),
  /** With repeats: the ratio at its lowest (fastest repeats over slowest) and at its highest. */
  range: z.tuple([z.number(), z.number()]).optional(),
});

const means = z.object({
  metrics: byMetric(mean),
  /** Null when there are no times to compare, as between imported and measured points. */
  encodeTime: timeRatio.nullable(),
  decodeTime: timeRatio.nullable(),
});

/** One row of the verdict table. A variant measured against two others has two. */
const comparison = z.object({
  variant: z.string(),
  /** The reference: the anchor, or another variant. */
  against: z.string(),
  /** Of all inputs but those marked `outsideOverall`. */
  overall: means,
  /** Empty unless inputs have classes. */
  classes: z.array(means.extend({ class: z.string() })),
  /** One for each of the summary's inputs, in their order. */
  inputs: z.array(
    z.object({
      input: z.string(),
      metrics: byMetric(figure),
      encodeTime: z.number().nullable(),
      decodeTime: z.number().nullable(),
    }),
  ),
  /** Present when the time ratios cannot be taken at face value: a sentence that must be shown with them. */
  timeCaveat: z.string().optional(),
  /** Bits and quality equal the reference's at every point: the variant changed nothing. */
  identical: z.boolean(),
});

/** How much one tool shaped one variant's pictures, over all inputs and QPs. Shares run from 0 to 1. */
const toolShare = z.object({
  variant: z.string(),
  /** A plugin's name, or `name:detail`. A block may use several tools, so shares need not add up to 1. */
  tool: z.string(),
  lumaArea: z.number(),
  chromaArea: z.number(),
  bits: z.number(),
});

/** Where one variant's bits went at one QP, summed over all inputs. */
const qpBreakdown = z.object({
  variant: z.string(),
  qp: z.number(),
  /** Bits by syntax element. They add up to the bits of the variant's points at this QP. */
  elements: z.record(z.string(), z.number()),
  /** By plugin, or `(all)` for every block; then by block size, or `none`: luma area, chroma area and bits. */
  uses: z.record(z.string(), z.record(z.string(), z.tuple([z.number(), z.number(), z.number()]).readonly())),
});

const ablation = z.object({
  /** The variant without any of the tools, and the one with all of them. */
  base: z.string(),
  joint: z.string(),
  /** Names of each tool's variants: `alone` is measured against `base`, `without` against `joint`. */
  tools: z.array(z.object({ tool: z.string(), alone: z.string(), without: z.string() })),
  /** The sum of the tools' BD-rates alone beside their joint BD-rate, over the inputs that have all of these. */
  totals: byMetric(z.object({ sum: z.number(), joint: z.number(), inputs: z.number() })),
});

/** A first frame kept for the inspector, as a whole stream. */
const keptStream = z.object({
  variant: z.string(),
  input: z.string(),
  qp: z.number(),
  /** Relative to the results folder. */
  file: z.string().regex(/^streams\/[0-9a-f]+\.bin$/),
});

const machine = z.object({ host: z.string(), cpu: z.string(), cores: z.number(), os: z.string(), node: z.string() });

export const summarySchema = z.object({
  formatVersion: z.literal(RESULTS_FORMAT_VERSION),
  name: z.string(),
  description: z.string().optional(),
  /** The version of intralab, and a hash of its code that decides a job. */
  code: z.object({ version: z.string(), hash: z.string() }),
  method: z.enum(BD_METHODS),
  /** With `error`, a clip's PSNR is that of its frames' mean error. Otherwise it is the mean of their PSNR. */
  psnrMean: z.enum(['frames', 'error']).optional(),
  /** The test conditions that the experiment named, and those of their sequences that are not among its inputs. */
  preset: z
    .object({ name: z.string(), missing: z.array(z.object({ name: z.string(), class: z.string() })) })
    .optional(),
  /** The fewest timed repeats that any job had. */
  repeat: z.number(),
  /** Where the jobs ran. */
  machines: z.array(machine),
  inputs: z.array(input),
  /** The anchor first. */
  variants: z.array(variant),
  comparisons: z.array(comparison),
  ablation: ablation.optional(),
  tools: z.array(toolShare),
  /** For the variants of our codec, at each QP where none of their jobs failed. */
  breakdowns: z.array(qpBreakdown).optional(),
  /** By variant, input and QP. A point with a failed job is in `failures` instead. */
  points: z.array(point),
  failures: z.array(failure),
  /** Empty when the inspector is off. */
  streams: z.array(keptStream),
});

export type Summary = z.infer<typeof summarySchema>;
export type InputSummary = z.infer<typeof input>;
export type VariantSummary = z.infer<typeof variant>;
export type Seconds = z.infer<typeof seconds>;
export type Point = z.infer<typeof point>;
export type Failure = z.infer<typeof failure>;
export type Figure = z.infer<typeof figure>;
export type Mean = z.infer<typeof mean>;
export type TimeRatio = z.infer<typeof timeRatio>;
export type Means = z.infer<typeof means>;
export type Comparison = z.infer<typeof comparison>;
export type ToolShare = z.infer<typeof toolShare>;
export type QpBreakdown = z.infer<typeof qpBreakdown>;
export type Ablation = z.infer<typeof ablation>;
export type KeptStream = z.infer<typeof keptStream>;
export type Machine = z.infer<typeof machine>;
