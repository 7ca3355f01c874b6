// A block's signs, from the largest level down. Three things hint at a sign: the samples around the block (border.ts), the
// texture of the prediction, and the signs of the levels beside it and of Cb's at its place.
import type { DirectCoder, Kernels, Levels, PredictedBlock, TransformBlock, ValueBuffer } from 'intralab/plugin';
import { stepOf } from '../../shared/quantiser-step.js';
import { log2 } from '../../shared/vvc-levels/groups.js';
import type { Scan } from '../../shared/vvc-levels/scan.js';
import type { Steps } from '../../shared/vvc-levels/steps.js';
import { Border, MOST_TRACED, PROBE, SIGNALS } from './border.js';
import { halfOctave, MODE_CLASSES, modeClass, octave } from './classes.js';
import { type Mixer, type Model, UNIT } from './mixer.js';

/** The transforms are told apart as the DCT-II, one with a further stage, and any other. */
const TRANSFORMS = 3;
/** Signs lie in a raster of this width, with a margin of two. */
const STRIDE = 36;
const BY_MODE = TRANSFORMS * MODE_CLASSES;
const BY_SIGNAL = 2 * SIGNALS;

// The contexts of `feedBorder`, `feedTexture` and `feedPattern`.
const OF_BORDER = [...new Array<number>(BY_SIGNAL).fill(3 * MODE_CLASSES), 16 * 6, 4 * 16, 50, 50, 49, 49];
const OF_TEXTURE = [2 * BY_MODE, 2 * 8 * 4, 8 * 6];
const OF_PATTERN = [...new Array<number>(6).fill(BY_MODE), TRANSFORMS * 4, BY_MODE * 6, 5 * 4, 6 * 4];

/** Every input changes its sign with the sign that it hints at. */
export const SIGN: Model = {
  contexts: [...OF_BORDER, ...OF_TEXTURE, ...OF_PATTERN],
  bins: 1,
  rate: 4,
};

/** A quantity as a context: the input has its sign. */
const signOf = (value: number): number => UNIT * Math.sign(value);

export class Signs {
  private readonly border = new Border();
  private readonly probe: ValueBuffer;
  private readonly order = new Int32Array(1024);
  /** By rank: the prediction's own coefficient, in quarters of a half step. */
  private readonly textures = new Int32Array(MOST_TRACED);
  /** Those coded so far: 1, −1 or 0. */
  private readonly raster = new Int8Array(STRIDE * STRIDE);
  /** The levels of the last Cb block, and its place. */
  private readonly cb = { levels: new Int16Array(1024), count: 0, x: 0, y: 0 };
  /** How far the signs so far have agreed with the prediction's, and with Cb's. */
  private likePrediction = 0;
  private likeCb = 0;

  constructor(
    private readonly mixer: Mixer,
    private readonly steps: Steps,
    private readonly bitDepth: number,
    kernels: Kernels,
  ) {
    this.probe = kernels.createValues();
  }

  restart(): void {
    this.cb.count = 0;
  }

  code(coder: DirectCoder, block: TransformBlock, scan: Scan, levels: Levels, predicted: PredictedBlock): void {
    const { mixer, border, cb } = this;
    const { values } = levels;
    const order = this.rank(levels);
    const traced = Math.min(order.length, MOST_TRACED);
    this.trace(block, scan, values, traced, predicted);
    const mode = modeClass(block);
    const transform = block.transform.inverse ? 1 : block.transform.name === 'dct2' ? 0 : 2;
    const cbCount = block.plane === 2 && cb.x === block.x && cb.y === block.y ? cb.count : 0;
    this.raster.fill(0);
    this.likePrediction = this.likeCb = 0;
    for (let rank = 0; rank < order.length; rank++) {
      const position = order[rank] & 1023;
      const magnitude = Math.abs(values[position]);
      const texture = rank < traced ? this.textures[rank] : 0;
      const cbLevel = position < cbCount ? cb.levels[position] : 0;
      const place = scan.places[position];
      const cell = (((place >> 8) & 255) + 2) * STRIDE + (place & 255) + 2;
      this.feedBorder(block, mode, rank < traced ? rank : undefined, transform, place);
      this.feedTexture(block, MODE_CLASSES * transform + mode, texture, magnitude);
      this.feedPattern(MODE_CLASSES * transform + mode, position, cell, magnitude, cbLevel);
      const sign = 2 * mixer.code(coder, 0, Number(values[position] > 0)) - 1;
      values[position] = sign * magnitude;
      this.raster[cell] = sign;
      this.likePrediction += sign * Math.sign(texture) * octave(Math.abs(texture) >> 1, 5);
      this.likeCb += sign * Math.sign(cbLevel);
      if (rank < traced) border.settle(rank, sign);
    }
    if (block.plane !== 1) return;
    cb.levels.set(values.subarray(0, levels.count));
    Object.assign(cb, { count: levels.count, x: block.x, y: block.y });
  }

  /** The levels that are not 0, from the largest down. The low ten bits of each entry are its position. */
  private rank({ values, count }: Levels): Int32Array {
    let found = 0;
    for (let position = 0; position < count; position++) {
      if (values[position] !== 0) this.order[found++] = position - 1024 * Math.abs(values[position]);
    }
    return this.order.subarray(0, found).sort();
  }

  private trace(block: TransformBlock, scan: Scan, values: Int16Array, count: number, predicted: PredictedBlock): void {
    const { border, probe, steps } = this;
    const area = block.width * block.height;
    const [factor, divisor] = [steps.factor(block), 1 << steps.shift(block)];
    // In 16ths of a sample value. It doubles with every 6 of QP, and is half an 8-bit value at a QP of 3.
    const halfStep = stepOf(block.qp + 1, this.bitDepth) >> 3;
    const { samples } = predicted.prediction;
    let sum = 0;
    for (let i = 0; i < area; i++) sum += samples[i];
    const mean = Math.round(sum / area);
    border.open(block, predicted, halfStep);
    for (let rank = 0; rank < count; rank++) {
      const position = this.order[rank] & 1023;
      probe.values.fill(0, 0, area);
      probe.values[scan.raster[position]] = PROBE;
      const basis = predicted.residualOf(probe).values;
      border.trace(rank, basis, Math.min(Math.floor((Math.abs(values[position]) * factor) / divisor), 32767));
      let product = 0;
      for (let i = 0; i < area; i++) product += basis[i] * (samples[i] - mean);
      // The basis function's energy is area × (PROBE ÷ 2^(15 − bit depth))².
      const perHalfStep = (area * 2 ** (2 * this.bitDepth - 16) * factor) / divisor;
      this.textures[rank] = Math.round((4 * product) / perHalfStep);
    }
    border.design(count);
  }

  /** `rank` is undefined for a level that is not traced. */
  private feedBorder(
    block: TransformBlock,
    mode: number,
    rank: number | undefined,
    transform: number,
    place: number,
  ): void {
    const { mixer, border } = this;
    if (rank === undefined) {
      for (let context = 0; context < OF_BORDER.length; context++) mixer.feed(context, 0, 0);
      return;
    }
    border.weigh(rank);
    const manner = block.plane > 0 ? 2 : Number(block.region.lineChoice > 0);
    for (let i = 0; i < BY_SIGNAL; i++) mixer.feed(i, MODE_CLASSES * manner + mode, border.evidence[i] >> 1);
    const { above, left } = border;
    const strength = halfOctave(Math.abs(above + left), 16);
    mixer.feed(BY_SIGNAL, 6 * strength + octave((block.width * block.height) >> 5, 6), signOf(above + left));
    mixer.feed(BY_SIGNAL + 1, 16 * (block.plane > 0 ? TRANSFORMS : transform) + strength, signOf(above + left));
    // How far an edge can be trusted depends on the level's frequency along it and across it, and on the block's shape.
    const frequency = 25 * (transform & 1) + 5 * octave(place & 255, 5) + octave((place >> 8) & 255, 5);
    const shape = 7 * log2(block.width) + log2(block.height);
    mixer.feed(BY_SIGNAL + 2, frequency, above >> 1);
    mixer.feed(BY_SIGNAL + 3, frequency, left >> 1);
    mixer.feed(BY_SIGNAL + 4, shape, above >> 1);
    mixer.feed(BY_SIGNAL + 5, shape, left >> 1);
  }

  private feedTexture({ plane }: TransformBlock, kind: number, texture: number, magnitude: number): void {
    const { mixer, likePrediction } = this;
    const first = OF_BORDER.length;
    const chroma = Math.min(plane, 1);
    const strength = octave(Math.abs(texture), 8);
    mixer.feed(first, BY_MODE * chroma + kind, (signOf(texture) * strength) / 4);
    mixer.feed(first + 1, 4 * (8 * chroma + strength) + octave(magnitude >> 1, 4), signOf(texture));
    mixer.feed(first + 2, 6 * strength + octave(Math.abs(likePrediction), 6), signOf(texture * likePrediction));
  }

  private feedPattern(kind: number, position: number, at: number, magnitude: number, cbLevel: number): void {
    const { mixer, raster, likeCb } = this;
    const first = OF_BORDER.length + OF_TEXTURE.length;
    const pair = (offset: number): number => UNIT * (raster[at - offset] + raster[at + offset]);
    // In a residual that is a row times a column, the four signs of a rectangle multiply to a plus.
    const square = (across: number, down: number): number =>
      raster[at + across] * raster[at + down] * raster[at + across + down];
    const squares = square(1, STRIDE) + square(-1, STRIDE) + square(1, -STRIDE) + square(-1, -STRIDE);
    const size = octave(magnitude >> 1, 4);
    mixer.feed(first, kind, pair(1));
    mixer.feed(first + 1, kind, pair(STRIDE));
    mixer.feed(first + 2, kind, pair(2));
    mixer.feed(first + 3, kind, pair(2 * STRIDE));
    mixer.feed(first + 4, kind, pair(STRIDE + 1));
    mixer.feed(first + 5, kind, pair(STRIDE - 1));
    mixer.feed(first + 6, 4 * Math.floor(kind / MODE_CLASSES) + size, UNIT * squares);
    mixer.feed(first + 7, 6 * kind + Math.min(position, 5), UNIT);
    mixer.feed(first + 8, 4 * octave(Math.abs(cbLevel), 5) + size, signOf(cbLevel));
    mixer.feed(first + 9, 4 * octave(Math.abs(likeCb), 6) + size, signOf(cbLevel * likeCb));
  }
}
