// From float layers to integer ones. Each tensor gets a number of bits after the point, so every change of scale is a shift.
import { InputError } from '../errors.js';
import {
  HIGHEST,
  type IntegerModel,
  type Layer,
  LOWEST,
  MAX_FRACTION_BITS,
  MAX_SHIFT,
  shapesOf,
  sumsFit,
} from '../network/layers.js';
import { type FloatLayer, type FloatModel, identityFor } from './values.js';

/** Values may get this many times as large as in the calibration before they are clipped. */
const HEADROOM = 4;
const MAX_INNER_BITS = 24;

function bitsFor(peak: number, most: number): number {
  return Math.min(Math.max(Math.floor(Math.log2(HIGHEST / (HEADROOM * peak))), 0), most);
}

/** The layer with the finest weights whose sums cannot overflow, and its result's bits: `wanted` or fewer. */
function roundLayer(layer: FloatLayer, sourceBits: readonly number[], wanted: number): [Layer, number] {
  const units = sourceBits.map((bits) => 2 ** -bits);
  const real = layer.weights.map((weight, i) => weight * units[i % units.length]);
  const largest = real.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  for (let sumBits = Math.min(Math.floor(Math.log2(HIGHEST / largest)), wanted + MAX_SHIFT); sumBits >= 0; sumBits--) {
    const unit = 2 ** sumBits;
    const [weights, biases] = [real, layer.biases].map((numbers) => numbers.map((number) => Math.round(number * unit)));
    const bits = Math.min(wanted, sumBits);
    const shift = sumBits - bits;
    if (!sumsFit(weights, biases, shift)) continue;
    const [low, high] = [layer.low, layer.high].map((bound) =>
      Math.min(Math.max(Math.round(bound * 2 ** bits), LOWEST), HIGHEST),
    );
    return [
      { ...layer, shift, low, high, weights: Int16Array.from(weights), biases: Int32Array.from(biases) } as Layer,
      bits,
    ];
  }
  throw new InputError('its weights or biases are so large that its sums overflow 32 bits');
}

/** `peaks` has each tensor's largest magnitude. */
export function quantise({ inputs, layers }: FloatModel, peaks: readonly number[]): IntegerModel {
  const shapes = shapesOf(layers, inputs);
  const rounded: Layer[] = [];
  /** By float tensor: the integer tensor that stands for it. There are more of those, where a scale has to change. */
  const made = inputs.map((_, tensor) => ({ tensor, bits: bitsFor(peaks[tensor], MAX_FRACTION_BITS) }));
  const append = ([layer, bits]: [Layer, number]) => ({ tensor: inputs.length + rounded.push(layer) - 1, bits });
  const withBits = (index: number, wanted: number): number => {
    const { tensor, bits } = made[index];
    if (bits === wanted) return tensor;
    return append(roundLayer({ ...identityFor(shapes[index]), from: [tensor] }, [bits], wanted)).tensor;
  };

  for (const [index, layer] of layers.entries()) {
    const sourceBits = layer.from.map((source) => made[source].bits);
    if (layer.op === 'concatenate' || layer.op === 'flatten') {
      const bits = Math.min(...sourceBits);
      const from = layer.from.map((source) => withBits(source, bits));
      made.push(append([{ op: layer.op, from, weights: new Int16Array(), biases: new Int32Array() } as Layer, bits]));
      continue;
    }
    const wanted = bitsFor(peaks[made.length], index === layers.length - 1 ? MAX_FRACTION_BITS : MAX_INNER_BITS);
    try {
      made.push(
        append(roundLayer({ ...layer, from: layer.from.map((source) => made[source].tensor) }, sourceBits, wanted)),
      );
    } catch (error) {
      throw error instanceof InputError ? new InputError(`layer ${index + 1}: ${error.message}`) : error;
    }
  }
  const outputBits = Math.min(made[made.length - 1].bits, MAX_FRACTION_BITS);
  withBits(made.length - 1, outputBits);
  return { inputs: inputs.map((input, i) => ({ ...input, fractionBits: made[i].bits })), layers: rounded, outputBits };
}
