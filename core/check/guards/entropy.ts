// An entropy model knows nothing of pictures, so it is examined on bins of our own, when its first context starts.
import { Contexts } from '../../codec/entropy/contexts.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { Entropy } from '../../plugin/entropy.js';
import { at, Fault } from '../fault.js';
import { noiseAt } from '../noise.js';
import { override } from '../wrap.js';

const PROBABILITIES = [1, 600, 4000, 12_000, 16_383, 16_384, 20_000, 29_000, 32_200, 32_767];
const RATES = [undefined, 0, 5, 9, 13];
/** How often a bin is 1, in 65536ths, through the stretches of a walk. Long runs drive a state to its ends. */
const LEANINGS = [65_536, 32_768, 0, 8000, 58_000];
const STRETCH = 1000;
const LISTED_COUNTS = [0, 1, 3, 8, 61, 2000];

const isUpTo = (value: number, most: number): boolean => Number.isInteger(value) && value >= 0 && value <= most;
const estimateOf = (entropy: Entropy, state: number): number => (entropy.estimate ? entropy.estimate(state) : state);

/** The state that a call gives, if that is sound. */
function checkedState(entropy: Entropy, call: () => string, make: () => number): number {
  const [state, again] = [make(), make()];
  const most = entropy.estimate ? 2 ** 31 - 1 : 255;
  if (!isUpTo(state, most)) {
    const reason = entropy.estimate ? '' : '. Without estimate(), a state is its own estimate';
    throw new Fault('state out of range', `${call()} gives ${state}, not a whole number from 0 to ${most}${reason}`);
  }
  if (again !== state) throw new Fault('hidden state or randomness', `${call()} gives ${state}, and then ${again}`);
  const estimate = estimateOf(entropy, state);
  if (isUpTo(estimate, 255)) return state;
  const problem = `estimate() of that is ${estimate}, not a whole number from 0 to 255`;
  throw new Fault('state out of range', `${call()} gives ${state}, and ${problem}`);
}

function walk(entropy: Entropy, start: number): void {
  for (let i = 0, state = start; i < STRETCH * LEANINGS.length; i++) {
    const [before, bin] = [state, noiseAt(i + start) < LEANINGS[Math.floor(i / STRETCH)] ? 1 : 0];
    state = checkedState(
      entropy,
      () => `next(${before}, ${bin})`,
      () => entropy.next(before, bin),
    );
  }
}

function compareCounting(entropy: Entropy, starts: readonly number[], context: PluginContext<unknown>): void {
  const { memory } = context.kernels;
  const { costs } = context.resolve(Contexts);
  const list = new Uint16Array(
    memory.buffer,
    memory.allocate(2 * Math.max(...LISTED_COUNTS)),
    Math.max(...LISTED_COUNTS),
  );
  const states = new Int32Array(memory.buffer, memory.allocate(4 * starts.length), starts.length);
  const estimates = new Uint8Array(memory.buffer, memory.allocate(starts.length), starts.length);
  states.set(starts);
  estimates.set(starts.map((state) => estimateOf(entropy, state)));
  for (const count of LISTED_COUNTS) {
    const expected = [...states];
    let bits = 0;
    for (let i = 0; i < count; i++) {
      // Neighbouring bins often share a context, which a kernel that takes several at once must allow for.
      const [number, bin] = [noiseAt(count + Math.floor(i / 3)) % starts.length, noiseAt(i) < 20_000 ? 1 : 0];
      list[i] = 2 * number + bin;
      bits += costs[estimateOf(entropy, expected[number]) ^ bin];
      expected[number] = entropy.next(expected[number], bin);
    }
    const counted = entropy.countBins?.(list.byteOffset, count, states.byteOffset, estimates.byteOffset) as number;
    const wrong = (problem: string) => new Fault('wrong price', `countBins() of ${count} bin(s): ${problem}`);
    for (const [number, state] of expected.entries()) {
      if (states[number] !== state)
        throw wrong(`it leaves a context in state ${states[number]}, but next() gives ${state}`);
      const estimate = estimateOf(entropy, state);
      if (estimates[number] !== estimate) {
        throw wrong(`it leaves an estimate of ${estimates[number]}, but estimate(${state}) gives ${estimate}`);
      }
    }
    if (!(Math.abs(counted - bits) <= 1e-4 * (bits + 1)))
      throw wrong(`it gives ${counted} bits, but they cost ${bits}`);
  }
}

export function guardEntropy(entropy: Entropy, context: PluginContext<unknown>): Entropy {
  let isExamined = false;
  const start = (probability: number, rate: number | undefined): number =>
    checkedState(
      entropy,
      () => `start(${probability}, ${rate})`,
      () => entropy.start(probability, rate),
    );
  function examine(): void {
    const starts = RATES.flatMap((rate) => PROBABILITIES.map((probability) => start(probability, rate)));
    for (const state of starts.filter((_, i) => i % 7 === 0)) walk(entropy, state);
    if (entropy.countBins && entropy.estimate) compareCounting(entropy, starts, context);
  }
  return override(entropy, {
    start(probability, rate) {
      if (!isExamined) at('on bins made up by the check', examine);
      isExamined = true;
      return start(probability, rate);
    },
  });
}
