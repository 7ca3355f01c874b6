// From an experiment file to its jobs. Whatever is wrong with the file or its inputs is refused here.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { MEASURES, type Measure } from '../../metrics/quality.js';
import { MIN_MS_SSIM_SIDE, MIN_SSIM_SIDE } from '../../metrics/ssim.js';
import type { BaseDefinition } from '../../plugin/definition.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { readLimits } from '../cache/limits.js';
import type { ExperimentDocument } from '../file/document.js';
import type { SlurmSettings } from '../file/schema.js';
import { DEFAULT_QPS, expandVariants, selectVariants, type VariantSpec } from '../file/variants.js';
import { digest } from '../fingerprint.js';
import { hashValue } from '../hash.js';
import type { Job, Workload } from '../jobs/job.js';
import { DEFAULT_CACHE } from '../store.js';
import type { Ablation, InputSummary, Point, Summary, VariantSummary } from '../summary.js';
import { importPoints } from './imported.js';
import { listInputs } from './input-files.js';
import { chooseInspected, type InspectorChoice } from './inspector.js';
import { type Cell, type CodedVariant, countJobs, cutJobs, MAX_JOBS } from './jobs.js';
import { resolveOutside } from './outside.js';
import { coreFiles, intralabVersion, OwnCodecs, pluginSpecifiers } from './own-codecs.js';
import { type PathScrubber, pathScrubber } from './paths.js';
import { type Input, probeInputs } from './probe.js';

/** All that is needed to turn job results into a summary, on any machine. It holds no paths. */
export interface Design
  extends Pick<Summary, 'name' | 'description' | 'code' | 'method' | 'psnrMean' | 'preset' | 'inputs' | 'variants'> {
  readonly comparisons: readonly { readonly variant: string; readonly against: string }[];
  readonly ablation?: Omit<Ablation, 'totals'>;
  /** Shards of version 0.1 lack it. */
  readonly measures?: readonly Measure[];
  readonly cells: readonly Cell[];
  readonly imported: readonly Point[];
  readonly inspector: InspectorChoice;
}

export interface Plan {
  readonly design: Design;
  readonly workload: Workload;
  /** Every job once, in groups that belong on one node. */
  readonly groups: readonly (readonly Job[])[];
  readonly registry: PluginRegistry;
  /** The files that points came from. */
  readonly importedFiles: readonly string[];
  readonly slurm: SlurmSettings;
  readonly scrub: PathScrubber;
  /** What the user should know before the run, besides the inputs' own notices. */
  readonly notices: readonly string[];
}

export interface PlanOptions {
  readonly only?: readonly string[];
  readonly cache?: string;
  readonly fresh?: boolean;
}

const LEAST_SIDES = [
  ['ssim', 'SSIM', MIN_SSIM_SIDE],
  ['ms-ssim', 'MS-SSIM', MIN_MS_SSIM_SIDE],
  ['ms-ssim-rgb', 'RGB MS-SSIM', MIN_MS_SSIM_SIDE],
] as const;

function describeInput(input: Input, measures: readonly Measure[], mixesMeans: boolean): InputSummary {
  const { name, format, frameSkip, frameStep, frameHashes } = input;
  const unmeasured = LEAST_SIDES.filter(
    ([measure, , side]) => measures.includes(measure) && Math.min(format.width, format.height) < side,
  ).map(([, label, side]) => `has no ${label}, which needs ${side} samples a side`);
  const notices = [...input.notices, ...unmeasured];
  if (input.rgbHashes.length === 0 && measures.some((measure) => measure.endsWith('-rgb'))) {
    notices.push('has no RGB figures, since the file is not RGB');
  }
  if (mixesMeans && frameHashes.length > 1) {
    notices.push(
      "our PSNR is of the mean error; imported points that average the frames' PSNR, as HM's do, read higher",
    );
  }
  return {
    name,
    class: input.class,
    outsideOverall: input.outsideOverall,
    hash: hashValue(frameHashes),
    format,
    frames: frameHashes.length,
    frameStep,
    ...(frameSkip > 0 && { frameSkip }),
    notices,
  };
}

function checkQps(document: ExperimentDocument, spec: VariantSpec, qps: number[], base: BaseDefinition): void {
  const wrong = qps.find((qp) => qp < 0 || qp > base.maxQp);
  if (wrong === undefined) return;
  const cause = `QP ${wrong} is outside 0 to ${base.maxQp}, the range of base "${base.name}" in variant "${spec.name}"`;
  throw document.error(spec.qps ? [...spec.path, 'qps'] : ['qps'], cause);
}

/** A variant that equals its reference is there to show the noise in the times, so it gets jobs of its own. */
function separateTwins(variants: readonly CodedVariant[], specs: readonly VariantSpec[]): CodedVariant[] {
  const identities = new Map(variants.map(({ name, identity }) => [name, identity]));
  const references = new Map(specs.map(({ name, against }) => [name, against]));
  return variants.map((variant) => {
    const isTwin = references.get(variant.name)?.some((name) => identities.get(name) === variant.identity);
    return isTwin ? { ...variant, identity: hashValue([variant.identity, variant.name]) } : variant;
  });
}

export async function planExperiment(document: ExperimentDocument, options: PlanOptions = {}): Promise<Plan> {
  const { settings } = document;
  const cache = resolve(options.cache ?? DEFAULT_CACHE);
  const fresh = options.fresh ?? false;
  const list = expandVariants(document);
  const specs = selectVariants(list, options.only);
  const { files, preset, notices } = listInputs(document);
  const core = coreFiles();
  const code = { version: intralabVersion(), hash: digest(core) };
  const plugins = pluginSpecifiers(document);
  const codecs = await OwnCodecs.load(plugins, list.variants);
  const measures = MEASURES.filter((measure) => measure === 'psnr' || settings.metrics?.includes(measure));

  const summaries = new Map<string, VariantSummary>();
  const resolved = specs.flatMap((spec) => {
    if (spec.import) return [];
    const qps = (spec.qps ?? settings.qps ?? DEFAULT_QPS).toSorted((a, b) => a - b);
    const { coder, identity, summary } = spec.outside
      ? resolveOutside(document, spec, spec.outside, qps)
      : codecs.resolve(spec, qps);
    if (coder.kind === 'codec' && !coder.loadFailure) {
      checkQps(document, spec, qps, codecs.registry.base(coder.codec.base.use));
    }
    summaries.set(spec.name, summary);
    return { name: spec.name, spec, qps, coder, identity: hashValue([code.hash, identity]) };
  });
  const variants = separateTwins(resolved, specs);
  const checkCount = (count: number) => {
    if (count > MAX_JOBS)
      throw new InputError(`${document.main.label}: ${count} jobs are past the limit of ${MAX_JOBS}`);
  };
  checkCount(variants.reduce((sum, { qps }) => sum + qps.length * files.length, 0));
  const inputs = await probeInputs(files, cache, fresh);
  checkCount(countJobs(variants, inputs));
  const oneOfEachFormat = [
    ...new Map(inputs.map((one) => [`${one.format.chroma} ${one.format.bitDepth}`, one])).values(),
  ];
  for (const { spec, coder } of resolved) if (coder.kind === 'codec') codecs.check(spec, coder, oneOfEachFormat);

  const mixesMeans = settings.psnrMean === 'error' && specs.some((spec) => spec.import);
  const described = inputs.map((input) => describeInput(input, measures, mixesMeans));
  const known = described.map((input, i) => ({ ...input, path: inputs[i].path, options: inputs[i].options }));
  const imported = specs.flatMap((spec) => {
    if (!spec.import) return [];
    const found = importPoints(document, spec, spec.import, known);
    summaries.set(spec.name, found.summary);
    return found;
  });
  const inspector = chooseInspected(document, variants, [...list.variants.keys()], inputs);
  const { groups, cells } = cutJobs(
    variants,
    inputs,
    (variant, input, qp) =>
      inspector.qps.includes(qp) && inspector.inputs.includes(input) && inspector.variants.includes(variant),
  );

  const pluginFiles = Object.assign({}, ...variants.map(({ coder }) => (coder.kind === 'codec' ? coder.files : {})));
  const scrub = pathScrubber([
    ...Object.keys({ ...core, ...pluginFiles }),
    ...codecs.loadFailures.keys(),
    ...files.map(({ path }) => path),
  ]);
  const inputSamples = inputs.reduce(
    (sum, { format, frameHashes }) => sum + format.width * format.height * frameHashes.length,
    0,
  );
  const totalMegapixels = variants.reduce((sum, { qps }) => sum + (qps.length * inputSamples) / 1e6, 0);
  const { ablation } = list;
  const isWhole = ablation?.tools.every(({ alone, without }) => summaries.has(alone) && summaries.has(without));
  return {
    design: {
      name: document.name,
      description: settings.description,
      code,
      method: settings.method ?? 'pchip',
      preset,
      psnrMean: settings.psnrMean,
      inputs: described,
      variants: specs.flatMap(({ name }) => summaries.get(name) ?? []).map(scrub.variant),
      comparisons: specs.flatMap(({ name, against }) => against.map((other) => ({ variant: name, against: other }))),
      ablation: isWhole ? ablation : undefined,
      measures,
      cells,
      imported: imported.flatMap(({ points }) => points),
      inspector,
    },
    workload: {
      run: randomUUID(),
      cache,
      fresh,
      streamBytesPerMegapixel: readLimits(cache).bytes / Math.max(1, totalMegapixels),
      repeat: settings.repeat ?? 1,
      timeout: settings.timeout,
      measures,
      plugins: { ...plugins, specifiers: plugins.specifiers.filter((file) => !codecs.loadFailures.has(file)) },
      code: { core, plugins: pluginFiles },
      coders: Object.fromEntries(variants.map(({ name, coder }) => [name, coder])),
      sources: Object.fromEntries(
        inputs.map(({ name, path, options, format, frameSkip, frameStep, frameHashes, rgbHashes }) => [
          name,
          { path, options, format, frameSkip, frameStep, frameHashes, rgbHashes },
        ]),
      ),
    },
    groups,
    registry: codecs.registry,
    importedFiles: imported.flatMap(({ paths }) => paths),
    slurm: settings.slurm ?? {},
    scrub,
    notices: [...notices, ...list.notices, ...codecs.notices, ...imported.flatMap(({ notices }) => notices)],
  };
}
