// The evidence that a block's upper and left edges give for its signs. A picture seldom jumps at the edge of a block, so
// the right signs make the block continue its neighbours. Each level leaves a trace along the edges, and the test for its
// sign is a matched filter that allows for the traces of the levels whose signs are still unknown.
import type { PredictedBlock, TransformBlock } from 'intralab/plugin';

/** The most levels of a block that are traced. */
export const MOST_TRACED = 24;
/** A level's basis function is made from a coefficient of this size. */
export const PROBE = 1 << 14;
/** Along the edges everything is in 64ths of the noise expected there. */
const NOISE = 64;
const LARGEST = 64 * NOISE;
const LONGEST = 128;

/**
 * The signals along the edges: the step from the neighbour to the prediction, the neighbour's last slope and the one
 * before, the prediction's first slope, the traces of the signs so far, and their first slope.
 */
export const SIGNALS = 6;
const [STEP, SLOPE, FAR_SLOPE, INNER_SLOPE, KNOWN, KNOWN_SLOPE] = [0, 1, 2, 3, 4, 5];

const vectors = (count: number): Int32Array[] => Array.from({ length: count }, () => new Int32Array(LONGEST));
const bounded = (value: number): number => Math.min(Math.max(Math.round(value), -LARGEST), LARGEST);

function dot(a: Int32Array, b: Int32Array, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += a[i] * b[i];
  return sum;
}

export class Border {
  /** After `weigh`, in 16ths of a nat: the log-odds of a plus by each signal above, then by each on the left. */
  readonly evidence = new Int32Array(2 * SIGNALS);
  /** The same by a fixed sum of the signals, for either edge. */
  above = 0;
  left = 0;
  /** The samples along the upper edge come first, up to `corner`. An edge without neighbours has none. */
  private corner = 0;
  private length = 0;
  /** By sample: its index in the block, the index of the next one inwards, and 2^16 ÷ its noise in 16ths. */
  private readonly outer = new Int32Array(LONGEST);
  private readonly inner = new Int32Array(LONGEST);
  private readonly gains = new Int32Array(LONGEST);
  private readonly roughness = new Int32Array(LONGEST);
  private readonly signals = vectors(SIGNALS);
  private readonly mismatch = new Int32Array(LONGEST);
  /** By level. */
  private readonly traces = vectors(MOST_TRACED);
  private readonly slopes = vectors(MOST_TRACED);
  private readonly filters = vectors(MOST_TRACED);
  private readonly spreads = new Float64Array(MOST_TRACED);
  private readonly energiesFrom = new Float64Array(MOST_TRACED + 1);

  /** `halfStep` is the quantiser's, in 16ths of a sample value. */
  open(block: TransformBlock, predicted: PredictedBlock, halfStep: number): void {
    const { x, y, width, height } = block;
    const { stride } = block.planes[block.plane];
    this.length = 0;
    if (predicted.isAvailable(x, y - 3)) this.addEdge(block, predicted, halfStep, width, 1, stride, height > 1);
    this.corner = this.length;
    if (predicted.isAvailable(x - 3, y)) this.addEdge(block, predicted, halfStep, height, stride, 1, width > 1);
  }

  /** Notes the trace of a level, from its basis function and the magnitude of its coefficient. */
  trace(level: number, basis: Int16Array, magnitude: number): void {
    const { outer, inner, gains } = this;
    for (let i = 0; i < this.length; i++) {
      const scale = (magnitude * gains[i]) / (64 * PROBE);
      // The trace is carried half a sample outwards, to the edge itself.
      this.traces[level][i] = bounded(((3 * basis[outer[i]] - basis[inner[i]]) * scale) / 2);
      this.slopes[level][i] = bounded((basis[outer[i]] - basis[inner[i]]) * scale);
    }
  }

  /** Makes each level's filter: its trace, less what the later levels could mimic. */
  design(count: number): void {
    const { traces, filters, spreads, energiesFrom, length } = this;
    energiesFrom[count] = 0;
    for (let level = count - 1; level >= 0; level--) {
      const [trace, filter] = [traces[level], filters[level]];
      filter.set(trace);
      for (let later = level + 1; later < count; later++) {
        const other = filters[later];
        const share = Math.round((1024 * dot(other, trace, 0, length)) / spreads[later]);
        for (let i = 0; share !== 0 && i < length; i++) filter[i] -= (share * other[i] + 512) >> 10;
      }
      spreads[level] = NOISE * NOISE + Math.max(dot(filter, trace, 0, length), 0);
      energiesFrom[level] = energiesFrom[level + 1] + dot(trace, trace, 0, length);
    }
  }

  weigh(level: number): void {
    const { signals, mismatch, evidence, corner, length } = this;
    const filter = this.filters[level];
    for (let i = 0; i < length; i++)
      mismatch[i] = signals[STEP][i] + ((signals[SLOPE][i] + signals[INNER_SLOPE][i]) >> 2) - signals[KNOWN][i];
    // Where the mismatch is larger than the noise and the open signs can explain, all evidence counts for less.
    const expected = length * NOISE * NOISE + this.energiesFrom[level] + 1;
    const divisor = 64 + Math.round((64 * dot(mismatch, mismatch, 0, length)) / expected);
    for (let signal = 0; signal < SIGNALS; signal++) {
      evidence[signal] = Math.round(dot(filter, signals[signal], 0, corner) / divisor);
      evidence[SIGNALS + signal] = Math.round(dot(filter, signals[signal], corner, length) / divisor);
    }
    this.above = Math.round(dot(filter, mismatch, 0, corner) / divisor);
    this.left = Math.round(dot(filter, mismatch, corner, length) / divisor);
  }

  /** `sign` is 1 or −1. */
  settle(level: number, sign: number): void {
    for (let i = 0; i < this.length; i++) {
      this.signals[KNOWN][i] += sign * this.traces[level][i];
      this.signals[KNOWN_SLOPE][i] += sign * this.slopes[level][i];
    }
  }

  /** `along` and `inwards` are steps in the plane. */
  private addEdge(
    block: TransformBlock,
    { prediction }: PredictedBlock,
    halfStep: number,
    count: number,
    along: number,
    inwards: number,
    isDeep: boolean,
  ): void {
    const { signals, roughness, outer, inner, gains, length: first } = this;
    const { samples, origin, stride } = block.planes[block.plane];
    const start = origin + block.y * stride + block.x;
    const [blockAlong, blockInwards] = along === 1 ? [1, block.width] : [block.width, 1];
    for (let i = 0, at = start; i < count; i++, at += along)
      roughness[i] = Math.abs(samples[at - inwards] - 2 * samples[at - 2 * inwards] + samples[at - 3 * inwards]);
    for (let i = 0, n = first, at = start; i < count; i++, n++, at += along) {
      const rough = 2 * roughness[i] + roughness[Math.max(i - 1, 0)] + roughness[Math.min(i + 1, count - 1)];
      gains[n] = Math.floor(65536 / (8 + (halfStep >> 1) + 2 * rough));
      outer[n] = i * blockAlong;
      inner[n] = outer[n] + (isDeep ? blockInwards : 0);
      const scale = gains[n] / 64;
      signals[STEP][n] = bounded((samples[at - inwards] - prediction.samples[outer[n]]) * scale);
      signals[SLOPE][n] = bounded((samples[at - inwards] - samples[at - 2 * inwards]) * scale);
      signals[FAR_SLOPE][n] = bounded((samples[at - 2 * inwards] - samples[at - 3 * inwards]) * scale);
      signals[INNER_SLOPE][n] = bounded((prediction.samples[inner[n]] - prediction.samples[outer[n]]) * scale);
      signals[KNOWN][n] = signals[KNOWN_SLOPE][n] = 0;
    }
    this.length += count;
  }
}
