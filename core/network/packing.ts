// Lays out a layer's weights as the kernels read them.
import type { Layer, Wiring } from './layers.js';

/** Kernels take channels eight at a time. Those that are added to fill a group have weights of 0. */
export const stepOf = (channels: number): number => 8 * Math.ceil(channels / 8);

/** A bias that also rounds the shift to nearest. */
export const withRounding = (bias: number, shift: number): number => bias + ((1 << shift) >> 1);

/** The length of a layer's table, given the channels of its input. */
export function tableBytes(layer: Wiring, channels: number): number {
  if (layer.op === 'scale') return 8 * stepOf(channels);
  if (layer.op !== 'convolution') return 0;
  return stepOf(layer.channels) * (4 + 2 * layer.window.kernel[0] * layer.window.kernel[1] * stepOf(channels));
}

function pack(layer: Layer, channels: number): Uint8Array {
  const { weights, biases } = layer;
  const table = new DataView(new ArrayBuffer(tableBytes(layer, channels)));
  const blockBytes = (8 * table.byteLength) / stepOf(biases.length);
  for (let out = 0, i = 0; out < biases.length; out++) {
    const lane = (out >> 3) * blockBytes + 4 * (out & 7);
    if (layer.op === 'scale') {
      table.setInt16(lane, weights[i++], true);
      table.setInt16(lane + 2, weights[i++], true);
      table.setInt32(lane + 32, withRounding(biases[out], layer.shift), true);
    } else if (layer.op === 'convolution') {
      table.setInt32(lane, withRounding(biases[out], layer.shift), true);
      for (let tap = 0; tap < layer.window.kernel[0] * layer.window.kernel[1]; tap++) {
        for (let channel = 0, place = tap * stepOf(channels); channel < channels; channel++, place++) {
          table.setInt16(lane + 32 + 32 * (place >> 1) + 2 * (place & 1), weights[i++], true);
        }
      }
    }
  }
  return new Uint8Array(table.buffer);
}

const tables = new WeakMap<Layer, Uint8Array>();

export function tableOf(layer: Layer, channels: number): Uint8Array {
  const table = tables.get(layer) ?? pack(layer, channels);
  tables.set(layer, table);
  return table;
}
