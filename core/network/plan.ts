// Where a network's tensors lie. A buffer passes to a later tensor once the last layer that reads it has run.
import { type Shape, shapesOf, type Window, type Wiring } from './layers.js';
import { stepOf, tableBytes } from './packing.js';

/** What one network may take of the 16 MiB that a codec has for its plugins. */
export const MAX_NETWORK_BYTES = 12 << 20;

export interface Plan {
  /** By tensor. */
  readonly shapes: readonly Shape[];
  readonly bufferOf: readonly number[];
  /** By layer: the buffer in which its input gets a border of zeros, or −1. */
  readonly paddedBufferOf: readonly number[];
  readonly bufferBytes: readonly number[];
  /** All buffers and weights. */
  readonly bytes: number;
}

export const bytesOf = ({ channels, height, width }: Shape): number => 2 * stepOf(channels) * height * width;

export function paddedShape({ channels, height, width }: Shape, { padBefore, padAfter }: Window): Shape {
  return { channels, height: height + padBefore[0] + padAfter[0], width: width + padBefore[1] + padAfter[1] };
}

export function planFor(layers: readonly Wiring[], inputs: readonly Shape[]): Plan {
  const shapes = shapesOf(layers, inputs);
  const bufferBytes = inputs.map(bytesOf);
  const bufferOf = inputs.map((_, index) => index);
  const free: number[] = [];
  for (const [index, { from }] of layers.entries()) {
    const buffer = free.pop() ?? bufferBytes.push(0) - 1;
    bufferBytes[buffer] = Math.max(bufferBytes[buffer], bytesOf(shapes[bufferOf.length]));
    bufferOf.push(buffer);
    for (const tensor of new Set(from)) {
      if (layers.findLastIndex((layer) => layer.from.includes(tensor)) === index) free.push(bufferOf[tensor]);
    }
  }

  // Nothing writes to a border, so layers with the same one share a buffer.
  const bordered = new Map<string, number>();
  const paddedBufferOf = layers.map((layer) => {
    if (layer.op !== 'convolution') return -1;
    const { padBefore, padAfter } = layer.window;
    if (Math.max(...padBefore, ...padAfter) === 0) return -1;
    const shape = paddedShape(shapes[layer.from[0]], layer.window);
    const key = JSON.stringify([shape, padBefore, padAfter]);
    if (!bordered.has(key)) bordered.set(key, bufferBytes.push(bytesOf(shape)) - 1);
    return bordered.get(key) as number;
  });

  const tables = layers.map((layer) => tableBytes(layer, shapes[layer.from[0]].channels));
  const bytes = [...bufferBytes, ...inputs.map(bytesOf), ...tables].reduce((sum, count) => sum + count);
  return { shapes, bufferOf, paddedBufferOf, bufferBytes, bytes };
}
