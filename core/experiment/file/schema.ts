// The keys of an experiment file. Descriptions end up in the JSON Schema that editors show.
import { z } from 'zod';
import { BD_METHODS } from '../../metrics/bd-rate.js';
import { MEASURES } from '../../metrics/quality.js';
import { sourceOptionsSchema } from '../../picture/options.js';
import { type KINDS, LISTS, type PluginKind } from '../../plugin/kinds.js';
import { PRESET_NAMES } from './presets.js';

/** Names end up in tables and terminals, so they are one visible line. */
const label = z
  .string()
  .min(1)
  .max(200)
  .refine((text) => !/\p{Cc}/u.test(text), 'must not hold line breaks or other control characters');
const path = z
  .string()
  .min(1)
  .refine((text) => !text.includes('\0'), 'must not hold a null character');
const count = z.int().min(1);
const oneOrMore = <T extends z.ZodType>(item: T) => z.union([item, z.array(item).min(1)]);

const qps = z
  .array(z.int())
  .min(1)
  .max(256)
  .refine((list) => new Set(list).size === list.length, 'a QP is listed twice');

const reading = {
  frames: count.optional().describe('Code at most this many frames; default: all'),
  frameSkip: z.int().min(0).optional().describe('Leave out this many frames at the start, as in HM; default 0'),
  frameStep: count.optional().describe('Code every Nth frame, from the first that is not skipped; default 1'),
  format: sourceOptionsSchema.optional().describe('How files are read and converted'),
};

const inputGroup = z.strictObject({
  files: oneOrMore(path).describe('Paths or globs, relative to this file'),
  class: label.optional().describe('Each class gets a mean of its own'),
  name: label.optional().describe("The name of a single input; default: the file's base name"),
  ...reading,
});

const argumentList = z.array(z.union([path, z.number()])).min(1);

const outside = z.strictObject({
  use: z.enum(['hm', 'vtm', 'vvenc']).optional().describe('An encoder whose arguments are known, in place of "encode"'),
  encoder: path.optional().describe('With "use": the encoder program; default: its usual name, on the PATH'),
  decoder: path.optional().describe('With "use": the decoder program; default: its usual name, on the PATH'),
  config: path.optional().describe('With "use": the configuration file, such as encoder_intra_vtm.cfg'),
  preset: z.enum(['faster', 'fast', 'medium', 'slow', 'slower']).optional().describe("VVenC's preset; default medium"),
  args: z
    .array(z.union([path, z.number()]))
    .optional()
    .describe('With "use": further arguments for the encoder'),
  encode: argumentList
    .optional()
    .describe('Program and arguments, with {input}, {stream} and {qp}; no shell is involved'),
  decode: argumentList.optional().describe('Program and arguments, with {stream} and {output}'),
  container: z.enum(['y4m', 'yuv']).optional().describe('The kind of file that the programs read and write'),
  dependsOn: z.array(path).optional().describe('Further files or globs whose change makes cached jobs stale'),
});

const imported = z.strictObject({
  csv: path.optional().describe('A table of points, relative to this file'),
  logs: path.optional().describe('A folder or glob of the logs of HM, VTM or VVenC'),
  reference: label.optional().describe("An encoder among the package's reference points, such as vtm"),
  frameRate: sourceOptionsSchema.shape.raw.unwrap().shape.frameRate.describe("What kbps assumes; default: the input's"),
  variant: label
    .optional()
    .describe('Which rows to take, by their "variant" or "codec" column, or a word in the names of logs'),
});

const pluginUse = z.union([z.string(), z.looseObject({ use: z.string() })]);

type ListKey = Extract<(typeof KINDS)[PluginKind], { list: object }>['list']['add' | 'remove'];

/** Keys that a codec patch has besides those of a codec. */
export const patchKeys = Object.fromEntries(
  LISTS.flatMap(({ kind, add, remove }) => [
    [add, z.array(pluginUse).optional().describe(`Each ${kind} to append, or whose options to change`)],
    [remove, z.array(z.string()).optional().describe(`Each ${kind} to take out`)],
  ]),
) as Record<ListKey, z.ZodOptional<z.ZodArray<typeof pluginUse>>>;

const relation = {
  from: label.optional().describe('The variant whose codec is changed; default: the anchor'),
  against: oneOrMore(label).optional().describe('The variants to measure against; default: the anchor'),
};

/** Keys of a variant that are no part of its codec. */
export const variantKeys = {
  ...relation,
  qps: qps.optional().describe("This variant's own QPs, as for an encoder with another scale"),
  outside: outside.optional().describe('Run another encoder instead of ours'),
  import: imported.optional().describe('Take points that were measured elsewhere'),
};

/** A value that Slurm takes on its command line. */
const slurmWord = z.string().regex(/^[^\s\p{Cc}]+$/u, 'expected one word');

const slurm = z.strictObject({
  partition: slurmWord.optional(),
  account: slurmWord.optional(),
  time: z.union([count, slurmWord]).optional().describe('Time limit of a task: minutes, or as sbatch --time takes it'),
  memory: z.union([count, slurmWord]).optional().describe('Memory of a task: megabytes, or as sbatch --mem takes it'),
  concurrency: count.optional().describe('The most tasks that run at once'),
  taskMinutes: z.number().positive().optional().describe('How much work to pack into a task; default 10'),
  retries: z.int().min(0).max(100).optional().describe('How often lost tasks are submitted again; default 2'),
  args: z.array(path).optional().describe('Further arguments for sbatch, such as "--constraint=zen4"'),
});

/**
 * The schema of an experiment file. Codec keys pass unchecked, since they are checked once patches are applied;
 * for an editor's JSON Schema, pass their shapes as `codecKeys`.
 */
export function experimentSchema(codecKeys: z.ZodRawShape = {}) {
  const patch = z.looseObject({ ...patchKeys, ...codecKeys });
  const variant = patch.extend(variantKeys);
  const sweep = z.object(relation).catchall(z.array(z.unknown()).min(1));
  return z.strictObject({
    $schema: z.string().optional(),
    extends: path.optional().describe('An experiment file to start from, relative to this one'),
    name: label
      .regex(/^(?!\.\.?$)[^/\\]+$/, 'must be usable as the name of a folder')
      .optional()
      .describe("Results go to results/NAME; default: the file's base name"),
    description: z.string().max(2000).optional().describe('The question that the experiment asks'),
    plugins: z.array(path).optional().describe('Plugin files, relative to this file, or npm packages'),
    preset: z.enum(PRESET_NAMES).optional().describe("Test conditions: jvet-ai is JVET's for all-intra coding"),
    sequenceFolder: path.optional().describe('Where the videos of .cfg inputs are, relative to this file'),
    inputs: z
      .array(z.union([path, inputGroup]))
      .min(1)
      .optional()
      .describe('Paths or globs, relative to this file, or groups of them'),
    ...reading,
    qps: qps.optional().describe('Default: 22, 27, 32, 37'),
    anchor: variant.optional().describe('What the variants change and are measured against'),
    variants: z.record(label, variant).optional().describe('Each is the anchor with these changes'),
    references: oneOrMore(label).optional().describe("Also measure against the package's points of these, such as vtm"),
    sweep: oneOrMore(sweep).optional().describe('A variant for every combination of the listed values'),
    ablation: z
      .strictObject({
        tools: z.record(label, patch).describe('Each tool is added alone, and taken out of the whole set'),
        name: label.optional().describe('The name of the variant with all tools; default "all"'),
        from: label.optional().describe('The variant that the tools are added to; default: the anchor'),
        against: oneOrMore(label).optional().describe('Further variants to measure the whole set against'),
      })
      .optional(),
    metrics: z.array(z.enum(MEASURES)).optional().describe('What to measure; PSNR always is'),
    method: z.enum(BD_METHODS).optional().describe('Interpolation of the BD figures; default pchip'),
    psnrMean: z
      .enum(['frames', 'error'])
      .optional()
      .describe("A clip's PSNR is the mean of its frames' PSNR (the default, as in HM), or that of their mean error"),
    repeat: count.max(1000).optional().describe('How often each job is timed; default 1'),
    timeout: z.number().positive().max(2_000_000).optional().describe('Seconds after which a job is stopped'),
    inspector: z
      .union([
        z.boolean(),
        z.strictObject({
          inputs: z.array(label).optional(),
          variants: z.array(label).optional(),
          qps: qps.optional(),
        }),
      ])
      .optional()
      .describe('Which first frames the report shows block by block; false for none'),
    slurm: slurm.optional().describe('Used with --slurm'),
  });
}

export type ExperimentFile = z.output<ReturnType<typeof experimentSchema>>;
export type InputGroup = z.output<typeof inputGroup>;
export type OutsideSpec = z.output<typeof outside>;
export type ImportSpec = z.output<typeof imported>;
export type SlurmSettings = z.output<typeof slurm>;
