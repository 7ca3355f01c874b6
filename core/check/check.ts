// The conformance check: runs a plugin in real encoders and decoders, and stops at its first mistake.
import { isDeepStrictEqual } from 'node:util';
import { codecPlugins, resolveCodec } from '../codec/config.js';
import { checkCodec } from '../codec/container.js';
import { Encoder, type EncoderOptions } from '../encoder/encoder.js';
import { InputError } from '../errors.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { Census } from './census.js';
import { Fault, type Mistake } from './fault.js';
import { type Coded, checkDecoding, checkRepeatable, encodeOne } from './round-trip.js';
import { guardPadder, guardPredictor, guardReferenceLines } from './sample-guards.js';
import { type PluginTime, Stopwatch } from './stopwatch.js';
import { guardPartitioner } from './tree-guard.js';
import { codecWith, describeTrial, planTrials, type Trial } from './trials.js';
import { type Wrappers, wrapPlugin } from './wrap.js';

export interface CheckOptions {
  /** The plugin's own options. */
  readonly options?: Record<string, unknown>;
  /** Pictures to try besides the bundled ones. */
  readonly inputs?: readonly string[];
  /** Whether to measure the plugin's time; by default it is. */
  readonly timed?: boolean;
}

export interface CheckResult {
  /** `trial` is absent from a fault that concerns them all. */
  readonly fault?: { readonly mistake: Mistake; readonly message: string; readonly trial?: string };
  readonly trialCount: number;
  /** How many modes, choices or splits the plugin has of its own. */
  readonly optionCount: number;
  readonly notes: readonly string[];
  readonly time?: PluginTime;
}

const GUARDS: Wrappers = {
  predictor: guardPredictor,
  padder: guardPadder,
  partitioner: guardPartitioner,
  'reference-lines': guardReferenceLines,
};

/** The first passes are slow while the code warms up; the fastest counts. */
const TIMED_PASSES = 12;

class Check {
  readonly notes: string[] = [];
  readonly census = new Census();
  trialCount = 0;
  /** The trial under way. */
  current: Trial | undefined;
  private readonly guarded: PluginRegistry;
  private readonly counted: PluginRegistry;
  private hasEffect: boolean;

  constructor(
    private readonly registry: PluginRegistry,
    private readonly subject: PluginDefinition,
    private readonly options: Record<string, unknown>,
  ) {
    this.guarded = wrapPlugin(registry, subject, GUARDS);
    this.counted = wrapPlugin(registry, subject, this.census.wrappers);
    this.hasEffect = codecPlugins(resolveCodec({}, registry, 'the anchor')).includes(subject.name);
    const choice = { ...options, use: subject.name };
    resolveCodec(codecWith(registry, [{ kind: subject.kind, choice }]), registry, `the anchor with "${subject.name}"`);
  }

  async run(watched: readonly Trial[], further: readonly Trial[]): Promise<void> {
    for (const trial of watched) await this.try(trial, true);
    if (this.trialCount === 0) throw new InputError(`"${this.subject.name}" cannot be checked: ${this.notes[0]}`);
    for (const trial of further) if (this.census.neverChosen().length > 0) await this.try(trial, false);
    this.current = undefined;
    const unused = this.census.neverChosen();
    if (unused.length > 0) {
      const advice =
        'It is never offered, or never the cheapest. If it is meant for other content, pass that as --inputs';
      throw new Fault(
        'never chosen',
        `in ${this.trialCount} trials the encoder never chose ${unused.join(', ')}. ${advice}`,
      );
    }
    if (!this.hasEffect) this.notes.push('it changes nothing: every picture came out as it does without the plugin');
  }

  time(trials: readonly Trial[]): PluginTime | undefined {
    for (const trial of trials) {
      const setup = this.setUp(trial);
      if (setup instanceof InputError) continue;
      const stopwatch = new Stopwatch();
      const encoder = new Encoder({ ...setup, registry: wrapPlugin(this.registry, this.subject, stopwatch.wrappers) });
      const passes = Array.from({ length: TIMED_PASSES }, () => {
        encoder.encode(trial.scene.picture);
        return stopwatch.lap(setup.format.width * setup.format.height);
      });
      return passes.reduce((best, pass) => (pass.perPictureSample < best.perPictureSample ? pass : best));
    }
    return undefined;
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
    // The loop filters would spread a difference into the blocks before the one that causes it.
    const raw = { ...codecWith(registry, plugins), ...trial.settings, deblocking: false, sao: false };
    try {
      const codec = resolveCodec(raw, registry, 'refused');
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
  subject: PluginDefinition,
  { options = {}, inputs = [], timed = true }: CheckOptions = {},
): Promise<CheckResult> {
  const check = new Check(registry, subject, options);
  const { watched, further } = await planTrials(registry, subject, inputs);
  const counts = () => ({ trialCount: check.trialCount, optionCount: check.census.size, notes: check.notes });
  try {
    await check.run(watched, further);
  } catch (error) {
    if (check.trialCount === 0) throw error;
    const { mistake, message } = Fault.from(error, 'while coding');
    return { ...counts(), fault: { mistake, message, trial: check.current && describeTrial(check.current) } };
  }
  return { ...counts(), time: timed ? check.time(watched) : undefined };
}
