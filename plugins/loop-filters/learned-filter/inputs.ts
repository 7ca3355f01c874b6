// What the network sees: luma, centred on grey and counted in quantiser steps. That is all that it learns of the QP.
import type { Dump, Example, Shape } from 'intralab/plugin';
import { stepOf } from '../../shared/quantiser-step.js';

/** A sample's distance from grey, in steps. */
export function inSteps(sample: number, qp: number, bitDepth: number): number {
  return (64 * (sample - (1 << (bitDepth - 1)))) / stepOf(qp, bitDepth);
}

export function checkChannels(inputs: readonly Shape[], output: Shape): void {
  if (inputs.length > 1 || inputs[0].channels > 1) throw new Error('the model must have one input, of one channel');
  if (output.channels > 1) throw new Error('the model must give one channel');
}

/** Tiles of a dump's decoded pictures. The golden ratio spreads them over the pictures, and so over the QPs. */
export async function* examples(
  dump: Dump,
  inputs: readonly Shape[],
  count: number,
  output: Shape,
): AsyncIterable<Example> {
  checkChannels(inputs, output);
  const [{ width, height }] = inputs;
  const [qps, bitDepths] = [(await dump.read('pictures/qp')).values, (await dump.read('pictures/bit_depth')).values];
  for (let i = 0; i < Math.min(count, 8 * qps.length); i++) {
    const picture = Math.floor(((0.618 * i) % 1) * qps.length);
    const { shape, values } = await dump.read(`filters/${picture}/decoded/y`);
    const [top, left] = [shape[0] - height, shape[1] - width].map((room) =>
      Math.floor((Math.max(room, 0) * (i % 8)) / 7),
    );
    const tile = new Float64Array(width * height).map((_, at) => {
      const y = Math.min(top + Math.floor(at / width), shape[0] - 1);
      const x = Math.min(left + (at % width), shape[1] - 1);
      return inSteps(values[y * shape[1] + x], qps[picture], bitDepths[picture]);
    });
    yield [tile];
  }
}
