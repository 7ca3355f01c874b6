// Runs the float model on examples, to see how large each tensor gets.
import { InputError } from '../errors.js';
import type { Example } from '../network/contract.js';
import { HIGHEST, shapesOf } from '../network/layers.js';
import { sumLayer } from '../network/plain.js';
import type { FloatModel } from './values.js';

export interface Calibration {
  /** By tensor: the largest magnitude. */
  readonly peaks: readonly number[];
  /** By example. */
  readonly outputs: readonly Float64Array[];
}

export function calibrate({ inputs, layers }: FloatModel, examples: readonly Example[]): Calibration {
  const shapes = shapesOf(layers, inputs);
  const peaks = shapes.map(() => 0);
  const outputs = examples.map((example) => {
    const tensors: Float64Array[] = [];
    const keep = (values: Float64Array, low: number, high: number): void => {
      const index = tensors.push(values) - 1;
      let peak = peaks[index];
      for (let i = 0; i < values.length; i++) {
        values[i] = Math.min(Math.max(values[i], low), high);
        peak = Math.max(peak, Math.abs(values[i]));
      }
      peaks[index] = peak;
      if (peak <= HIGHEST) return;
      const place = index < inputs.length ? `input "${inputs[index].name}"` : `layer ${index - inputs.length + 1}`;
      throw new InputError(
        `${place} overflows: it reaches ${peak.toPrecision(3)} on the calibration, and values must stay within ±${HIGHEST}`,
      );
    };
    for (const values of example) keep(Float64Array.from(values), -Infinity, Infinity);
    for (const layer of layers) keep(sumLayer(layer, tensors, shapes), layer.low, layer.high);
    return tensors[tensors.length - 1];
  });
  return { peaks, outputs };
}
