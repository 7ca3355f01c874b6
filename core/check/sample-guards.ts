// Stand-ins for the three kinds of plugin that handle samples. Each passes calls on, and throws the first fault.
import type { Frame } from '../codec/frame.js';
import type { SampleBuffer } from '../kernels/heap.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block } from '../plugin/block.js';
import type { PluginContext } from '../plugin/definition.js';
import type { Padder } from '../plugin/padder.js';
import type { Predictor } from '../plugin/predictor.js';
import type { ReferenceLines } from '../plugin/reference-lines.js';
import { Auditor, type Call, placeOf, type Remarks } from './auditor.js';
import { describeBlock, Fault } from './fault.js';
import type { Spy } from './spy.js';
import { type Choice, checkSyntax } from './syntax.js';
import { override } from './wrap.js';
import { lineZone, nameLineSample, type Zone } from './zones.js';

/** Marks what must be overwritten. It is no sample, and far from what a sample's overflow wraps to. */
const UNWRITTEN = 0xa5a5;
/** Each sample of a gap has a marker of its own, to tell one left unwritten from one copied from another. */
const gapMarker = (index: number): number => 0xb000 + index;
const DISTANCES = [0, 1, 2, 3];

function linesOf(frame: Frame, block: Block, given?: ReferenceLine): Zone[] {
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
function checkOffer(where: string, offered: unknown, options: readonly unknown[], key: string): string {
  const text = String(JSON.stringify(offered));
  if (Array.isArray(offered) && offered.every((index) => Number.isInteger(index) && index in options)) return text;
  throw new Fault('illegal offer', `${where}: ${text} is no list of indices into its ${key}`);
}

function watchPrediction(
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

function watchDecision<T>(auditor: Auditor, what: string, block: Block, isSyntax: boolean, decide: () => T): T {
  const run = () => JSON.stringify(decide()) ?? 'undefined';
  return auditor.watch({ what, block, isSyntax, lines: (frame) => linesOf(frame, block), run }, decide);
}

function watchSyntax(
  auditor: Auditor,
  block: Block,
  choice: Omit<Choice<number>, 'where'>,
  real: () => number,
): number {
  const run = () => checkSyntax({ ...choice, where: `code(), ${describeBlock(block)}` });
  return auditor.watch({ what: 'code()', block, isSyntax: true, lines: (frame) => linesOf(frame, block), run }, real);
}

export function guardPredictor(predictor: Predictor, context: PluginContext<unknown>, remarks: Remarks): Predictor {
  const auditor = new Auditor(context, remarks);
  const scratch = context.kernels.createBuffer();
  const { applies, code, direction, score, offers } = override(predictor, {});
  const name = (mode: number) => `mode "${predictor.modes[mode]?.name ?? mode}"`;
  const predict: Predictor['predict'] = (mode, block, line, out) =>
    watchPrediction(auditor, { what: `predict() of ${name(mode)}`, block, line }, out, (spy) =>
      predictor.predict(mode, block, spy?.on(line) ?? line, spy?.on(out) ?? out),
    );
  const shapesMet = new Set<number>();
  return override(predictor, {
    predict(mode, block, line, out) {
      // The search takes only a promising mode to the farther lines, so a rare shape might never meet them.
      const shape = 64 * block.width + block.height;
      const others = shapesMet.has(shape) ? [] : DISTANCES;
      shapesMet.add(shape);
      for (const distance of others) predict(mode, block, block.line(distance), scratch);
      predict(mode, block, line, out);
    },
    offers:
      offers &&
      ((width, height, channel) => {
        const where = `offers() for ${width}×${height} ${channel}`;
        const [first, second] = [0, 1].map(() =>
          checkOffer(where, offers(width, height, channel), predictor.modes, 'modes'),
        );
        const change = `${where}: the answer goes from ${first} to ${second}`;
        if (first !== second) throw new Fault('hidden state or randomness', change);
        return offers(width, height, channel);
      }),
    applies: applies && ((block) => watchDecision(auditor, 'applies()', block, true, () => applies(block))),
    direction:
      direction &&
      ((mode, block) => {
        const what = `direction() of ${name(mode)}`;
        const found = watchDecision(auditor, what, block, false, () => direction(mode, block));
        if (!found || (Number.isInteger(found.dx) && Number.isInteger(found.dy))) return found;
        const problem = `(${found.dx}, ${found.dy}) is not two whole numbers`;
        throw new Fault('illegal direction', `${what}, ${describeBlock(block)}: ${problem}`);
      }),
    code:
      code &&
      ((coder, block, offered, mode) =>
        watchSyntax(
          auditor,
          block,
          { offered, held: offered[0], name, code: (tape, value) => code(tape, block, offered, value) },
          () => code(coder, block, offered, mode),
        )),
    score:
      score &&
      ((block, line, source, batch) => {
        score(block, line, source, batch);
        if (!auditor.isDue('score()', block)) return;
        for (let i = 0; i < batch.count; i++) {
          predict(batch.modes[i], block, line, scratch);
          const satd = context.kernels.satd(source, scratch, block.width, block.height);
          if (predictor.scoreIsEstimate || satd === batch.costs[i]) continue;
          throw new Fault(
            'wrong score',
            `score() of ${name(batch.modes[i])}, ${describeBlock(block)}: gives ${batch.costs[i]}, but the SATD of ` +
              `what predict() writes is ${satd}. If that is meant, set scoreIsEstimate`,
          );
        }
      }),
  });
}

/** Watches a call that writes those samples from `start` up to `end` of a line for which `isOpen` holds. */
function watchLine(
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

export function guardPadder(padder: Padder, context: PluginContext<unknown>, remarks: Remarks): Padder {
  const auditor = new Auditor(context, remarks);
  return override(padder, {
    pad(line, gaps, block, direction) {
      for (const { start, end } of gaps.all) for (let i = start; i < end; i++) line.samples[i] = gapMarker(i);
      const what = `pad() of line ${line.distance}${direction ? ` for direction (${direction.dx}, ${direction.dy})` : ''}`;
      const isOpen = (index: number) => gaps.all.some(({ start, end }) => index >= start && index < end);
      watchLine(
        auditor,
        { what, block, lines: (frame) => [lineZone(frame, block, line, gaps.all)] },
        line,
        { start: line.first, end: line.last + 1, isOpen },
        (given) => padder.pad(given, gaps, block, direction),
      );
    },
  });
}

export function guardReferenceLines(
  lines: ReferenceLines,
  context: PluginContext<unknown>,
  remarks: Remarks,
): ReferenceLines {
  const auditor = new Auditor(context, remarks);
  const { predict, offers, code, extend } = override(lines, {});
  const name = (choice: number) => `choice "${lines.choices?.[choice] ?? choice}"`;
  return override(lines, {
    predict:
      predict &&
      ((choice, block, prediction, out) => {
        const what = `predict() of ${name(choice)} with mode "${prediction.mode.name}"`;
        watchPrediction(auditor, { what, block }, out, (spy) =>
          predict(choice, block, prediction, spy?.on(out) ?? out),
        );
      }),
    offers:
      offers &&
      ((block, mode, isLikely) => {
        const what = `offers() for mode "${mode.name}"`;
        const offered = watchDecision(auditor, what, block, true, () => offers(block, mode, isLikely));
        const where = `${what}, ${describeBlock(block)}`;
        checkOffer(where, offered, lines.choices ?? [], 'choices');
        if (offered.length === 0) throw new Fault('illegal offer', `${where}: nothing is offered`);
        return offered;
      }),
    code:
      code &&
      ((coder, block, offered, choice) =>
        watchSyntax(
          auditor,
          block,
          { offered, held: 0, name, code: (tape, value) => code(tape, block, offered, value) },
          () => code(coder, block, offered, choice),
        )),
    extend:
      extend &&
      ((line, block) => {
        const { first, last, overhang, distance } = line;
        const zones = (frame: Frame) => [{ ...lineZone(frame, block, line), isWritable: true }];
        watchLine(
          auditor,
          { what: `extend() of line ${distance}`, block, lines: zones },
          line,
          { start: first - overhang, end: last + overhang + 1, isOpen: (index) => index < first || index > last },
          (given) => extend(given, block),
        );
      }),
  });
}
