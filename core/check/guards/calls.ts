// The sorts of call that plugins of several kinds have: a prediction, a decision, a piece of syntax, a write to a line.
import type { Frame } from '../../codec/frame.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { ReferenceLine } from '../../kernels/line-buffer.js';
import type { Block } from '../../plugin/block.js';
import { type Auditor, type Call, placeOf } from '../auditor.js';
import { describeBlock, Fault } from '../fault.js';
import type { Spy } from '../spy.js';
import { type Choice, checkSyntax } from '../syntax.js';
import { lineZone, nameLineSample, type Zone } from '../zones.js';

/** Marks what must be overwritten. It is no sample, and far from what a sample's overflow wraps to. */
const UNWRITTEN = 0xa5a5;
/** Each sample of a gap has a marker of its own, to tell one left unwritten from one copied from another. */
export const gapMarker = (index: number): number => 0xb000 + index;
export const DISTANCES = [0, 1, 2, 3];

export function linesOf(frame: Frame, block: Block, given?: ReferenceLine): Zone[] {
  const lines = new Set([...DISTANCES.map((distance) => block.line(distance)), ...(given ? [given] : [])]);
  return [...lines].map((line) => lineZone(frame, block, line));
}

function unwrittenFault(call: Call, index: number): Fault {
  return new Fault('sample left unwritten', `${placeOf(call)}: ${call.name?.(index)} is not given a value`);
}

/** `samples` is the call's result, as its `name` counts them. */
function checkSamples(call: Call, samples: Uint16Array, maxValue: number): void {
  const index = samples.findIndex((value) => value > maxValue);
  if (index < 0) return;
  if (samples[index] === UNWRITTEN) throw unwrittenFault(call, index);
  const signed = (samples[index] << 16) >> 16;
  throw new Fault(
    'sample out of range',
    `${placeOf(call)}: ${call.name?.(index)} is ${signed}, outside 0 to ${maxValue}`,
  );
}

/** Returns the offer in words. */
export function checkOffer(where: string, offered: unknown, options: readonly unknown[], key: string): string {
  const text = String(JSON.stringify(offered));
  if (Array.isArray(offered) && offered.every((index) => Number.isInteger(index) && index in options)) return text;
  throw new Fault('illegal offer', `${where}: ${text} is no list of indices into its ${key}`);
}

export function watchPrediction(
  auditor: Auditor,
  { what, block, line }: { what: string; block: Block; line?: ReferenceLine },
  out: SampleBuffer,
  predict: (spy?: Spy) => void,
): void {
  const { x, y, width, height } = block;
  const call = {
    what,
    block,
    lines: (frame: Frame) => linesOf(frame, block, line),
    name: (index: number) => `sample (${x + (index % width)}, ${y + Math.floor(index / width)})`,
    output: { samples: out.samples, start: 0 },
    run(spy?: Spy) {
      out.samples.fill(UNWRITTEN, 0, width * height);
      predict(spy);
      return out.samples.slice(0, width * height);
    },
  };
  checkSamples(call, auditor.watch(call, call.run), auditor.maxValue);
}

export function watchDecision<T>(auditor: Auditor, what: string, block: Block, isSyntax: boolean, decide: () => T): T {
  const run = () => JSON.stringify(decide()) ?? 'undefined';
  return auditor.watch({ what, block, isSyntax, lines: (frame) => linesOf(frame, block), run }, decide);
}

export function watchSyntax<Option>(
  auditor: Auditor,
  what: string,
  block: Block,
  choice: Omit<Choice<Option>, 'where'>,
  real: () => Option,
): Option {
  const run = () => checkSyntax({ ...choice, where: `${what}, ${describeBlock(block)}` });
  return auditor.watch({ what, block, isSyntax: true, lines: (frame) => linesOf(frame, block), run }, real);
}

/** Watches a call that writes those samples from `start` up to `end` of a line for which `isOpen` holds. */
export function watchLine(
  auditor: Auditor,
  { what, block, lines }: Pick<Call, 'what' | 'block' | 'lines'>,
  line: ReferenceLine,
  { start, end, isOpen }: { start: number; end: number; isOpen(index: number): boolean },
  write: (line: ReferenceLine) => void,
): void {
  const before = line.samples.slice();
  const run = (spy?: Spy) => {
    write(spy?.on(line) ?? line);
    return line.samples.slice(start, end);
  };
  const name = (index: number) => nameLineSample(line, block, start + index);
  const call = { what, block, lines, run, name, output: { samples: line.samples, start } };
  try {
    const samples = run();
    const changed = samples.findIndex((value, i) => !isOpen(start + i) && value !== before[start + i]);
    if (changed >= 0) throw new Fault('writes where it may not', `${placeOf(call)}: changes ${call.name(changed)}`);
    const unwritten = samples.findIndex((value, i) => value === gapMarker(start + i));
    if (unwritten >= 0) throw unwrittenFault(call, unwritten);
  } catch (error) {
    throw Fault.from(error, placeOf(call));
  }
  line.samples.set(before);
  checkSamples(call, auditor.watch(call, run), auditor.maxValue);
}
