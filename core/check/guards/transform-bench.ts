// Runs residuals of our own through a transform and back. A transform may drop coefficients, so it is judged on what it keeps.
import type { CodedBlock } from '../../codec/coded-block.js';
import { Reconstruction } from '../../codec/reconstruction.js';
import { Heap, type SampleBuffer, type ValueBuffer } from '../../kernels/heap.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { Residual } from '../../plugin/residual.js';
import type { JointMap, ResidualMap, TransformChoice } from '../../plugin/transform.js';
import { firstDifference } from '../auditor.js';
import { at, describeBlock, Fault } from '../fault.js';
import { noiseAt } from '../noise.js';
import { ResidualExaminer, usualGain } from './residual.js';

type Values = Int16Array;

/** A transform's gain may be off by this factor, as a wavelet's is. */
const SCALE_SLACK = 1.25;
/** The share of a signal's amplitude that may be lost on the way there and back. */
const ERROR_SLACK = 0.08;

/** The residuals that make the largest coefficients: whether each sample is at the top of its range, or the bottom. */
const EXTREMES: Readonly<Record<string, (x: number, y: number, width: number) => boolean>> = {
  'all positive': () => true,
  'all negative': () => false,
  'in stripes': (x) => (x & 1) === 0,
  'in a chequer': (x, y) => ((x ^ y) & 1) === 0,
  'in two halves': (x, _y, width) => 2 * x < width,
};

const dot = (a: Values, b: Values): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const norm = (values: Values): number => Math.sqrt(dot(values, values));
const distance = (a: Values, b: Values, factor = 1): number =>
  Math.sqrt(a.reduce((sum, value, i) => sum + (factor * value - b[i]) ** 2, 0));

/** Can be made only once the codec is complete. */
export class TransformBench {
  private readonly reconstruction: Reconstruction;
  private readonly heap: Heap;
  private readonly block: CodedBlock;
  private readonly samples: readonly SampleBuffer[];
  private readonly values: readonly ValueBuffer[];
  private readonly examiners = new Map<TransformChoice, ResidualExaminer>();
  private readonly bitDepth: number;
  private seed = 0;

  constructor(private readonly context: PluginContext<unknown>) {
    const { kernels, format, resolve } = context;
    this.reconstruction = resolve(Reconstruction);
    this.heap = resolve(Heap);
    this.block = this.reconstruction.createBlock();
    this.samples = [kernels.createBuffer(), kernels.createBuffer()];
    this.values = [kernels.createValues(), kernels.createValues()];
    this.bitDepth = format.bitDepth;
  }

  examineChoice(choice: TransformChoice, like: CodedBlock): void {
    const where = `transform "${choice.name}", ${describeBlock(like)}`;
    this.place(like, choice);
    at(where, () => {
      const gain = this.checkInverse(where);
      this.checkRange(where);
      if (choice.residual) this.checkLevels(choice, choice.residual, gain);
    });
  }

  examineMap(map: ResidualMap & Partial<JointMap>, like: CodedBlock): void {
    const where = `map "${map.name}", ${describeBlock(like)}`;
    const [cb, cr] = this.values;
    const area = like.width * like.height;
    const forward = (): Values => {
      map.forward(this.block, cb, cr);
      if (map.carrier) this.values[2 - map.carrier].values.fill(0);
      return Int16Array.of(...cb.values.subarray(0, area), ...cr.values.subarray(0, area));
    };
    this.place(like, like.transform);
    at(where, () => {
      for (const { values } of this.values) values.set(this.ordinary());
      const first = forward();
      map.inverse(this.block, cb, cr);
      const lost = distance(first, forward());
      if (lost <= ERROR_SLACK * norm(first) + 2 * Math.sqrt(first.length)) return;
      throw new Fault(
        'not inverted',
        `${where}: after inverse() and forward() again, the residuals differ by ${Math.round((100 * lost) / norm(first))}%`,
      );
    });
  }

  private place({ node, plane, mode, likelyAs, qp, residual }: CodedBlock, choice: TransformChoice): void {
    this.block.place(node, plane, mode, likelyAs);
    this.block.qp = qp;
    this.block.transform = choice;
    this.block.residual = choice.residual ?? residual;
  }

  private residual(valueAt: (x: number, y: number) => number): Values {
    const { width, height } = this.block;
    return Int16Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  }

  /** Noise on a slope, small enough to overflow nothing. */
  private ordinary(): Values {
    const { width, height } = this.block;
    const unit = 1 << (this.bitDepth - 8);
    return this.residual((x, y) => unit * ((noiseAt(this.seed++) % 41) - 20 + (24 * x) / width - (12 * y) / height));
  }

  private forward(residual: Values): Values {
    const [source, prediction] = this.samples;
    const [coefficients] = this.values;
    for (let i = 0; i < residual.length; i++) {
      source.samples[i] = Math.max(residual[i], 0);
      prediction.samples[i] = Math.max(-residual[i], 0);
    }
    this.reconstruction.forward(this.block, coefficients, source.address, prediction.address);
    return coefficients.values.slice(0, residual.length);
  }

  private inverse(coefficients: Values): Values {
    const { block, bitDepth } = this;
    const { width, height, transform } = block;
    const { across, down } = transform;
    const [given, out] = this.values;
    given.values.set(coefficients);
    transform.inverse?.(block, given);
    if (!across || !down) return given.values.slice(0, coefficients.length);
    this.heap.wasm.inverseResidual(
      out.address,
      given.address,
      width,
      height,
      across.address(width),
      down.address(height),
      bitDepth,
    );
    return out.values.slice(0, coefficients.length);
  }

  private twice(where: string, stage: 'forward' | 'inverse', input: Values): Values {
    const [first, second] = [this[stage](input), this[stage](input)];
    const i = firstDifference(first, second);
    if (i < 0) return first;
    throw new Fault(
      'hidden state or randomness',
      `${where}: on the same input, value ${i} of ${stage}() goes from ${first[i]} to ${second[i]}`,
    );
  }

  /** Returns the transform's gain in amplitude. A choice with its own residual may have any. */
  private checkInverse(where: string): number {
    const residual = this.ordinary();
    const wrongScale = (what: string, factor: number) =>
      new Fault(
        'wrong scale',
        `${where}: ${what} ${factor.toPrecision(3)} times what they should be. Coefficients are those of an orthonormal transform ` +
          'times 2^(15 − bit depth) ÷ √area, and a matrix has rows of length 64 × √size',
      );
    const coefficients = this.twice(where, 'forward', residual);
    const size = norm(coefficients);
    const kept = this.twice(where, 'inverse', coefficients);
    const gain = this.block.transform.residual ? size / norm(kept) : usualGain(this.bitDepth, residual.length);
    if (size === 0 || size > SCALE_SLACK * gain * norm(residual))
      throw wrongScale('its coefficients are', size / (gain * norm(residual)));
    const again = this.forward(kept);
    const rounding = (1 + gain / 2) * Math.sqrt(coefficients.filter((value) => value !== 0).length);
    if (distance(coefficients, again) > ERROR_SLACK * size + rounding) {
      const factor = dot(coefficients, again) / size ** 2;
      const isMultiple = factor > 0 && distance(coefficients, again, factor) <= ERROR_SLACK * factor * size + rounding;
      if (isMultiple) throw wrongScale('the values that come back from the inverse are', factor);
      const i = residual.reduce(
        (worst, value, k) => (Math.abs(value - kept[k]) > Math.abs(residual[worst] - kept[worst]) ? k : worst),
        0,
      );
      throw new Fault(
        'not inverted',
        `${where}: residual ${this.position(i)} is ${residual[i]}, and comes back as ${kept[i]}. The inverse of a matrix is its transpose, so its rows must be orthogonal`,
      );
    }
    const factor = size / (gain * norm(kept));
    if (factor > SCALE_SLACK || factor < 1 / SCALE_SLACK) throw wrongScale('its coefficients are', factor);
    return gain;
  }

  /** A transform is linear, so a residual at the ends of its range must give four times what a quarter of it does. */
  private checkRange(where: string): void {
    const quarter = (1 << (this.bitDepth - 2)) - 1;
    for (const [pattern, isHigh] of Object.entries(EXTREMES)) {
      const [small, large] = [quarter, 4 * quarter].map((value) =>
        this.forward(this.residual((x, y) => (isHigh(x, y, this.block.width) ? value : -value))),
      );
      const compare = (what: string, part: Values, whole: Values, slack: number): void => {
        const i = whole.findIndex((value, k) => Math.abs(value - 4 * part[k]) > slack);
        if (i < 0) return;
        throw new Fault(
          'overflow',
          `${where}: for a residual of ±${4 * quarter} ${pattern}, ${what} ${this.position(i)} is ${whole[i]}, not about ${4 * part[i]}. Values have 16 bits`,
        );
      };
      compare('coefficient', small, large, 4096);
      compare("the inverse's sample", this.inverse(small), this.inverse(large), quarter);
    }
  }

  private checkLevels(choice: TransformChoice, residual: Residual, gain: number): void {
    const { block } = this;
    const examiner =
      this.examiners.get(choice) ??
      new ResidualExaminer(residual, this.context, `transform "${choice.name}": residual.`);
    this.examiners.set(choice, examiner);
    this.forward(this.ordinary());
    const lambda = 0.57 * 2 ** ((block.qp - 12) / 3 + 2 * (this.bitDepth - 8));
    examiner.examine({
      block,
      coefficients: this.values[0],
      levels: block.levels,
      gain,
      tradeoff: { lambda, lean: 1, flagBits: 1 },
    });
  }

  private position(index: number): string {
    return `(${index % this.block.width}, ${Math.floor(index / this.block.width)})`;
  }
}
