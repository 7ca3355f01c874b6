// The conformance check: runs a plugin in real encoders and decoders, and stops at its first mistake.
import { isDeepStrictEqual } from 'node:util';
import { type CodecConfig, codecPlugins, parseCodec } from '../codec/config.js';
import { checkCodec } from '../codec/container.js';
import { withoutLoopFilters } from '../codec/mismatch.js';
import { Encoder, type EncoderOptions } from '../encoder/encoder.js';
import { InputError } from '../errors.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { Remarks } from './auditor.js';
import { Census, listOptions } from './census.js';
import { codecWith, findHosts, type Member, memberOf } from './company.js';
import { Fault, type Mistake } from './fault.js';
import { FORCING_PLUGINS } from './forcing.js';
import { guards } from './guards/index.js';
import { type Coded, checkDecoding, checkRepeatable, encodeOne } from './round-trip.js';
import { strictCreate } from './shape.js';
import { type PluginTime, Stopwatch } from './stopwatch.js';
import { describeTrial, planTrials, type Trial, type Trials } from './trials.js';
import type { Watchdog } from './watchdog.js';
import { withAdded, wrapCreate, wrapPlugin } from './wrap.js';

type Subject = Pick<PluginDefinition, 'kind' | 'name'>;

export interface CheckOptions {
  /** The plugin's own options. */
  readonly options?: Record<string, unknown>;
  /** The codec that the plugin is added to; by default the anchor, and the defaults of every other base. */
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
  /** How many modes, choices, splits or transforms the plugin has of its own. */
  readonly optionCount: number;
  /** How many of those the encoder never chose. */
  readonly unchosenCount: number;
  /** The bases that it was tried on, and the reason of each that refuses it. */
  readonly bases: readonly string[];
  readonly refusals: readonly string[];
  readonly notes: readonly string[];
  readonly time?: PluginTime;
}

/** The first passes are slow while the code warms up; the fastest counts. */
const TIMED_PASSES = 12;

class Check {
  readonly notes: string[] = [];
  readonly census: Census;
  /** The bases of the trials that were run, and why any other refuses the plugin. */
  readonly bases = new Set<string>();
  refusals: readonly string[] = [];
  trialCount = 0;
  unchosenCount = 0;
  /** The trial under way. */
  current: Trial | undefined;
  private readonly remarks: Remarks = {};
  private readonly member: Member;
  private readonly registry: PluginRegistry;
  private readonly guarded: PluginRegistry;
  private readonly counted: PluginRegistry;
  private readonly stopwatch = new Stopwatch();
  private readonly timed: PluginRegistry;
  private hasEffect = false;

  constructor(
    registry: PluginRegistry,
    private readonly subject: Subject,
    { options = {}, decoderRegistry = registry, watchdog }: CheckOptions,
  ) {
    const { name } = subject;
    const watch = (plugins: PluginRegistry) =>
      withAdded(watchdog?.watch(plugins, name) ?? plugins, Object.values(FORCING_PLUGINS));
    this.member = { kind: subject.kind, choice: { ...options, use: name } };
    this.census = new Census(name);
    this.registry = watch(wrapCreate(registry, name, (definition) => strictCreate(definition, this.remarks)));
    this.guarded = wrapPlugin(this.registry, name, guards(this.remarks));
    this.counted = wrapPlugin(watch(decoderRegistry), name, this.census.wrappers);
    this.timed = watch(wrapPlugin(registry, name, this.stopwatch.wrappers));
  }

  /** Rejects with an InputError if no codec accepts the plugin. */
  plan(codec: CodecConfig | undefined, inputs: readonly string[]): Promise<Trials> {
    const hosts = findHosts(this.guarded, this.member, codec);
    this.refusals = hosts.refusals;
    this.hasEffect = codecPlugins(hosts.home).includes(this.subject.name);
    return planTrials(this.registry, this.member, hosts, inputs);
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
      if (isWatched && !trial.isOptional) this.notes.push(`skipped ${describeTrial(trial)}: ${setup.message}`);
      return;
    }
    const { picture } = trial.scene;
    this.current = trial;
    this.trialCount++;
    this.bases.add(trial.codec.base.use);
    if (isWatched) encodeOne({ ...setup, registry: this.guarded }, picture);
    const coded = this.trialCount === 1 ? await checkRepeatable(setup, picture) : encodeOne(setup, picture);
    this.census.count((await checkDecoding(coded, this.counted)).usage ?? {});
    this.hasEffect ||= this.differsWithout(trial, coded);
  }

  private differsWithout(trial: Trial, coded: Coded): boolean {
    const setup = this.setUp(trial, false);
    if (setup instanceof InputError) return false;
    return !isDeepStrictEqual(encodeOne(setup, trial.scene.picture).reconstruction, coded.reconstruction);
  }

  /** The trial's encoder, or the reason why the plugins refuse it. */
  private setUp(trial: Trial, withSubject = true): EncoderOptions | InputError {
    const { registry, subject } = this;
    const { format } = trial.scene;
    const members = [...trial.company.map(memberOf), ...(withSubject ? [this.member] : [])];
    try {
      const whole = parseCodec({ ...codecWith(trial.codec, members), ...trial.settings }, registry);
      const codec = ['loop-filter', 'base'].includes(subject.kind) ? whole : withoutLoopFilters(whole);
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
  const counts = () => ({
    trialCount: check.trialCount,
    optionCount: check.census.size,
    unchosenCount: check.unchosenCount,
    bases: [...check.bases],
    refusals: check.refusals,
    notes: check.notes,
  });
  const work = async () => {
    const { watched, further } = await check.plan(settings.codec, inputs);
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
