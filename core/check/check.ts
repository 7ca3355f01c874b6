// The conformance check: runs a plugin in real encoders and decoders, and stops at its first mistake.
import { isDeepStrictEqual } from 'node:util';
import { type CodecConfig, codecPlugins, parseCodec, resolveCodec } from '../codec/config.js';
import { checkCodec } from '../codec/container.js';
import { withoutLoopFilters } from '../codec/mismatch.js';
import { Encoder, type EncoderOptions } from '../encoder/encoder.js';
import { InputError } from '../errors.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { Remarks } from './auditor.js';
import { Census, listOptions } from './census.js';
import { FORCING_PLUGINS } from './company.js';
import { Fault, type Mistake } from './fault.js';
import { type Coded, checkDecoding, checkRepeatable, encodeOne } from './round-trip.js';
import { guardPadder, guardPredictor, guardReferenceLines } from './sample-guards.js';
import { strictCreate } from './shape.js';
import { type PluginTime, Stopwatch } from './stopwatch.js';
import { guardPartitioner } from './tree-guard.js';
import { codecWith, describeTrial, planTrials, type Trial } from './trials.js';
import type { Watchdog } from './watchdog.js';
import { type Wrappers, withAdded, wrapCreate, wrapPlugin } from './wrap.js';

type Subject = Pick<PluginDefinition, 'kind' | 'name'>;

export interface CheckOptions {
  /** The plugin's own options. */
  readonly options?: Record<string, unknown>;
  /** The codec that the plugin is added to; by default the anchor. */
  readonly codec?: CodecConfig;
  /** Pictures to try besides the bundled ones. */
  readonly inputs?: readonly string[];
  /** Whether to measure the plugin's time; by default it is. */
  readonly timed?: boolean;
  /** A second load of the same plugins, for decoding: a decoder has none of the encoder's module-level variables. */
  readonly decoderRegistry?: PluginRegistry;
  readonly watchdog?: Watchdog;
}

export interface CheckResult {
  /** `trial` is absent from a fault that concerns them all. */
  readonly fault?: { readonly mistake: Mistake; readonly message: string; readonly trial?: string };
  readonly trialCount: number;
  /** How many modes, choices or splits the plugin has of its own. */
  readonly optionCount: number;
  /** How many of those the encoder never chose. */
  readonly unchosenCount: number;
  readonly notes: readonly string[];
  readonly time?: PluginTime;
}

const guards = (remarks: Remarks): Wrappers => ({
  predictor: (predictor, context) => guardPredictor(predictor, context, remarks),
  padder: (padder, context) => guardPadder(padder, context, remarks),
  partitioner: guardPartitioner,
  'reference-lines': (lines, context) => guardReferenceLines(lines, context, remarks),
});

/** The first passes are slow while the code warms up; the fastest counts. */
const TIMED_PASSES = 12;

class Check {
  readonly notes: string[] = [];
  readonly census = new Census();
  trialCount = 0;
  unchosenCount = 0;
  /** The trial under way. */
  current: Trial | undefined;
  private readonly remarks: Remarks = {};
  private readonly options: Record<string, unknown>;
  private readonly base: CodecConfig;
  private readonly registry: PluginRegistry;
  private readonly guarded: PluginRegistry;
  private readonly counted: PluginRegistry;
  private readonly stopwatch = new Stopwatch();
  private readonly timed: PluginRegistry;
  private hasEffect: boolean;

  constructor(
    registry: PluginRegistry,
    private readonly subject: Subject,
    { options = {}, codec = parseCodec({}, registry), decoderRegistry = registry, watchdog }: CheckOptions,
  ) {
    const { name } = subject;
    const watch = (plugins: PluginRegistry) => withAdded(watchdog?.watch(plugins, name) ?? plugins, FORCING_PLUGINS);
    this.base = codec;
    this.options = options;
    this.registry = watch(wrapCreate(registry, name, (definition) => strictCreate(definition, this.remarks)));
    this.guarded = wrapPlugin(this.registry, name, guards(this.remarks));
    this.counted = wrapPlugin(watch(decoderRegistry), name, this.census.wrappers);
    this.timed = watch(wrapPlugin(registry, name, this.stopwatch.wrappers));
    this.hasEffect = codecPlugins(codec).includes(name);
  }

  requireAccepted(): void {
    const { name, kind } = this.subject;
    const codec = codecWith(this.base, [{ kind, choice: { ...this.options, use: name } }]);
    resolveCodec(codec, this.guarded, `the anchor with "${name}"`);
  }

  async run(watched: readonly Trial[], further: readonly Trial[]): Promise<void> {
    for (const trial of watched) await this.try(trial, true);
    if (this.trialCount === 0) throw new InputError(`"${this.subject.name}" cannot be checked: ${this.notes[0]}`);
    for (const trial of further) if (this.census.neverChosen().length > 0) await this.try(trial, false);
    this.current = undefined;
    this.notes.push(...Object.values(this.remarks));
    this.judgeUnchosen();
    if (!this.hasEffect) this.notes.push('it changes nothing: every picture came out as it does without the plugin');
  }

  async time(trials: readonly Trial[]): Promise<PluginTime | undefined> {
    for (const trial of trials) {
      const setup = this.setUp(trial);
      if (setup instanceof InputError) continue;
      this.current = trial;
      const encoder = new Encoder({ ...setup, registry: this.timed });
      const passes = Array.from({ length: TIMED_PASSES }, () => {
        encoder.encode(trial.scene.picture);
        return this.stopwatch.lap(setup.format.width * setup.format.height);
      });
      const best = passes.reduce((best, pass) => (pass.perPictureSample < best.perPictureSample ? pass : best));
      // A predictor for rare shapes or formats has no work in the first picture.
      if (this.subject.kind !== 'predictor' || best.perPredictedSample !== undefined) return best;
    }
    return undefined;
  }

  /** A few small pictures cannot call for each of many options, so only a tool that is never chosen fails. */
  private judgeUnchosen(): void {
    const unchosen = this.census.neverChosen();
    this.unchosenCount = unchosen.length;
    if (unchosen.length === 0) return;
    const finding = `in ${this.trialCount} trials the encoder never chose`;
    if (this.census.isUnused()) {
      const advice =
        'It is never offered, or never the cheapest. If it is meant for other content, pass that as --inputs';
      throw new Fault('never chosen', `${finding} ${listOptions(unchosen)}. ${advice}`);
    }
    this.notes.push(`${finding} ${unchosen.length} of ${this.census.size}: ${listOptions(unchosen)}`);
  }

  private async try(trial: Trial, isWatched: boolean): Promise<void> {
    const setup = this.setUp(trial);
    if (setup instanceof InputError) {
      if (isWatched) this.notes.push(`skipped ${describeTrial(trial)}: ${setup.message}`);
      return;
    }
    const { picture } = trial.scene;
    this.current = trial;
    this.trialCount++;
    if (isWatched) encodeOne({ ...setup, registry: this.guarded }, picture);
    const coded = this.trialCount === 1 ? await checkRepeatable(setup, picture) : encodeOne(setup, picture);
    await checkDecoding(coded, this.counted);
    this.hasEffect ||= this.differsWithout(trial, coded);
  }

  private differsWithout(trial: Trial, coded: Coded): boolean {
    const setup = this.setUp(trial, false);
    if (setup instanceof InputError) return false;
    return !isDeepStrictEqual(encodeOne(setup, trial.scene.picture).reconstruction, coded.reconstruction);
  }

  /** The trial's encoder, or the reason why the plugins refuse it. */
  private setUp(trial: Trial, withSubject = true): EncoderOptions | InputError {
    const { registry, subject, options } = this;
    const { format } = trial.scene;
    const plugins = trial.company.map(({ kind, name }) => ({ kind, choice: { use: name } }));
    if (withSubject) plugins.push({ kind: subject.kind, choice: { ...options, use: subject.name } });
    const raw = { ...codecWith(this.base, plugins), ...trial.settings };
    try {
      const codec = withoutLoopFilters(resolveCodec(raw, registry, 'refused'));
      checkCodec(codec, registry, format);
      return { codec, registry, format, qp: trial.qp };
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}

/** Checks one of the registry's plugins. Options that it refuses, or a bad picture, reject with an InputError. */
export async function checkPlugin(
  registry: PluginRegistry,
  subject: Subject,
  settings: CheckOptions = {},
): Promise<CheckResult> {
  const { inputs = [], timed = true, watchdog } = settings;
  const check = new Check(registry, subject, settings);
  const { watched, further } = await planTrials(registry, subject.kind, inputs);
  const counts = () => ({
    trialCount: check.trialCount,
    optionCount: check.census.size,
    unchosenCount: check.unchosenCount,
    notes: check.notes,
  });
  const work = async () => {
    check.requireAccepted();
    // Code that has met a spy stays slow, so timing comes first. Its error waits for the trials, which say more.
    const [timing] = await Promise.allSettled([timed ? check.time(watched) : undefined]);
    await check.run(watched, further);
    if (timing.status === 'rejected') throw timing.reason;
    return timing.value;
  };
  try {
    const time = await (watchdog ? watchdog.supervise(work) : work());
    return { ...counts(), time };
  } catch (error) {
    if (check.trialCount === 0 && error instanceof InputError) throw error;
    const { mistake, message } = Fault.from(error, 'while coding');
    return { ...counts(), fault: { mistake, message, trial: check.current && describeTrial(check.current) } };
  }
}
