// Finds out by experiment what a call into a plugin depends on: it is repeated as it was, then with poison in every
// sample that it may not read. That sees through kernels and probes, and lets pass a read whose weight is zero.
import type { PredictionBlock } from '../codec/block.js';
import { Frame } from '../codec/frame.js';
import { ModeSet } from '../codec/modes.js';
import type { Block } from '../plugin/block.js';
import type { PluginContext } from '../plugin/definition.js';
import { describeBlock, Fault } from './fault.js';
import { noiseAt } from './noise.js';
import { Sampler } from './sampler.js';
import { Spy } from './spy.js';
import { type Alteration, altered, blameDecision, undecidedAt } from './undecided.js';
import { planeZones, type Zone } from './zones.js';

/** Samples, or a decision in words. */
type Result = Uint16Array | string;

export interface Call {
  /** The method and its mode or choice, such as `predict() of mode "dc"`. */
  readonly what: string;
  readonly block: Block;
  /** Whether the call comes while the stream is parsed, before a chroma block's luma is reconstructed. */
  readonly isSyntax?: boolean;
  /** Why the call may read no sample at all, if that is so. */
  readonly blindBecause?: string;
  /** What is not yet decided at the call, in place of what a prediction or a mode's syntax lacks. */
  undecided?(): Alteration[];
  /** The lines within the call's reach. */
  lines(frame: Frame): Zone[];
  /** Makes the call, and returns a copy of its result. With a spy, the plugin gets its samples through that. */
  run(spy?: Spy): Result;
  /** The array that the call writes, and where in it the result starts. */
  readonly output?: { readonly samples: Uint16Array; readonly start: number };
  /** Names a sample of the result. */
  name?(index: number): string;
}

/** What may be meant, and so is no fault: the first of each sort. */
export interface Remarks {
  fraction?: string;
  misspelling?: string;
}

export const placeOf = ({ what, block }: Call): string => `${what}, ${describeBlock(block)}`;

export function firstDifference<T extends Uint16Array | Int16Array>(a: T, b: T): number {
  const bytes = ({ buffer, byteOffset, byteLength }: T) => new Uint8Array(buffer, byteOffset, byteLength);
  return Buffer.compare(bytes(a), bytes(b)) === 0 ? -1 : a.findIndex((value, index) => value !== b[index]);
}

function describeChange(call: Call, first: Result, second: Result): string | undefined {
  if (typeof first === 'string') return first === second ? undefined : `the answer goes from ${first} to ${second}`;
  if (typeof second === 'string') return `it gives ${second}`;
  const index = firstDifference(first, second);
  return index < 0 ? undefined : `${call.name?.(index)} goes from ${first[index]} to ${second[index]}`;
}

/** Watches one plugin in one codec. */
export class Auditor {
  readonly maxValue: number;
  private readonly sampler = new Sampler();
  /** Room for a copy of each zone. */
  private readonly copies: Uint16Array[] = [];
  private poisons: Uint16Array[] = [];
  private auditCount = 0;
  private isBusy = false;

  constructor(
    private readonly context: PluginContext<unknown>,
    private readonly remarks: Remarks,
  ) {
    this.maxValue = (1 << context.format.bitDepth) - 1;
  }

  /** Makes a call for real, auditing it first if that is due. */
  watch<T>(call: Call, real: () => T): T {
    if (this.isBusy) return real();
    try {
      if (this.isDue(call.what, call.block)) this.audit(call);
      return real();
    } catch (error) {
      throw Fault.from(error, placeOf(call));
    }
  }

  /** True for a shape or surroundings that `what` has not met, and otherwise now and then, for other content. */
  isDue(what: string, block: Block): boolean {
    const { x, y, width, height, plane } = block;
    const state = (column: number, row: number) => (column < 0 || row < 0 ? 0 : block.isAvailable(column, row) ? 1 : 2);
    const near = state(x - 1, y) + 3 * state(x, y - 1) + 9 * state(x - 1, y - 1);
    const around = near + 27 * state(x + width, y - 1) + 81 * state(x - 1, y + height);
    return this.sampler.isDue(what, ((around * 3 + plane) * 128 + width) * 128 + height);
  }

  private audit(call: Call): void {
    // Padders and reference lines are created before the frame is, so it cannot be resolved any earlier.
    const frame = this.context.resolve(Frame);
    const block = call.block as PredictionBlock;
    const { serial } = block;
    this.isBusy = true;
    try {
      this.experiment(call, frame, () => {
        // A new serial makes the plugin derive again whatever it has cached; the lines are then filled anew.
        block.serial = frame.nextSerial();
        return call.lines(frame);
      });
    } finally {
      block.serial = serial;
      this.isBusy = false;
    }
  }

  private experiment(call: Call, frame: Frame, renew: () => Zone[]): void {
    const zones = [...planeZones(frame, call.block, !call.isSyntax, call.blindBecause), ...renew()];
    const saved = zones.map(({ samples }, index) => {
      if (this.copies[index]?.length !== samples.length) this.copies[index] = new Uint16Array(samples.length);
      this.copies[index].set(samples);
      return this.copies[index];
    });
    const restore = (): void => {
      for (const [index, { samples }] of zones.entries()) samples.set(saved[index]);
    };

    const expected = call.run();
    for (const [index, zone] of zones.entries()) {
      const changed = zone.isWritable ? -1 : firstDifference(zone.samples, saved[index]);
      if (changed >= 0) throw new Fault('writes where it may not', `${placeOf(call)}: changes ${zone.name(changed)}`);
    }
    restore();
    const changeWith = (poison: Uint16Array, count: number): string | undefined => {
      renew();
      applyPoison(zones, poison, count);
      try {
        return describeChange(call, expected, call.run());
      } catch (error) {
        return `it throws ${String(error)}`;
      } finally {
        restore();
      }
    };
    const poison = this.nextPoison(frame);
    const requireStable = (repeats: number): void => {
      for (let i = 0; i < repeats; i++) {
        const change = changeWith(poison, 0);
        if (change) throw new Fault('hidden state or randomness', `${placeOf(call)}: on the same input, ${change}`);
      }
    };
    requireStable(1);
    if (call.output && typeof expected !== 'string') {
      renew();
      this.checkNumbers(call, call.output, expected);
      restore();
    }
    const undecided =
      call.undecided?.() ?? undecidedAt(call.block, call.isSyntax === true, this.context.resolve(ModeSet).all[0]);
    let change = altered(undecided, () => changeWith(poison, Infinity));
    if (!change) return;
    // A result that varies only now and then must not be blamed on the poison.
    requireStable(256);
    blameDecision(placeOf(call), undecided, () => changeWith(poison, 0));

    const suspects = zones.flatMap((zone) =>
      zone.forbidden.flatMap(([start, end]) =>
        Array.from({ length: end - start }, (_, i) => ({ zone, at: start + i })),
      ),
    );
    let [harmless, harmful] = [0, suspects.length];
    while (harmful - harmless > 1) {
      const middle = (harmless + harmful) >> 1;
      const found = changeWith(poison, middle);
      if (found) [harmful, change] = [middle, found];
      else harmless = middle;
    }
    if (!changeWith(poison, harmful)) {
      throw new Fault('hidden state or randomness', `${placeOf(call)}: on the same input, now and then ${change}`);
    }
    const { zone, at } = suspects[harmless];
    const read = `reads ${zone.name(at)}, which ${zone.reason(at)}`;
    throw new Fault('reads a sample that it may not', `${placeOf(call)}: ${read}. When that is altered, ${change}`);
  }

  private checkNumbers(call: Call, { samples, start }: NonNullable<Call['output']>, expected: Uint16Array): void {
    const spy = new Spy(this.maxValue);
    let change: string | undefined;
    try {
      change = describeChange(call, expected, call.run(spy));
    } catch {
      // Native code may insist on a real array, which is no mistake of the plugin's.
      return;
    }
    if (change && spy.badIndex) {
      throw new Fault('not a number', `${placeOf(call)}: reads samples[${spy.badIndex}], which is undefined`);
    }
    for (const [at, value] of change ? [] : spy.alteredIn(samples)) {
      if (at < start || at >= start + expected.length) continue;
      const message = `${placeOf(call)}: ${call.name?.(at - start)} is given ${String(value)}`;
      if (!Number.isFinite(value)) throw new Fault('not a number', `${message}, which is stored as ${samples[at]}`);
      if (Number(value) <= -1 || Number(value) >= this.maxValue + 1) {
        throw new Fault('sample out of range', `${message}, outside 0 to ${this.maxValue}`);
      }
      this.remarks.fraction ??= `${message}, which is cut to ${samples[at]}. If that is meant, say so with "| 0"`;
    }
  }

  /** Noise, white and black in turn: noise moves gradients, and the other two move means. */
  private nextPoison(frame: Frame): Uint16Array {
    if (this.poisons.length === 0) {
      const black = new Uint16Array(frame.planes[0].samples.length);
      const noise = black.map((_, i) => noiseAt(i) & this.maxValue);
      this.poisons = [noise, black.map(() => this.maxValue), black];
    }
    return this.poisons[this.auditCount++ % this.poisons.length];
  }
}

/** Poisons the first `count` forbidden samples. */
function applyPoison(zones: readonly Zone[], poison: Uint16Array, count: number): void {
  let left = count;
  for (const { samples, forbidden } of zones) {
    for (const [start, end] of forbidden) {
      if (left === 0) return;
      const length = Math.min(end - start, left);
      samples.set(poison.subarray(start, start + length), start);
      left -= length;
    }
  }
}
