// Turns a model's layers into a list of kernel calls, for one size of input.
import type { Heap } from '../kernels/heap.js';
import { kernelModule } from '../kernels/modules.js';
import type { Network, NetworkOptions, Tensor } from './contract.js';
import { HIGHEST, type IntegerModel, type Layer, LOWEST, type Shape } from './layers.js';
import { stepOf, tableOf, withRounding } from './packing.js';
import { bytesOf, type Plan, paddedShape } from './plan.js';

type Rounding = [shift: number, low: number, high: number];

/** What `assembly/index.ts` exports. */
interface LayerKernels {
  convolve(
    out: number,
    outStep: number,
    from: number,
    step: number,
    count: number,
    offsets: number,
    groups: number,
    used: number,
    weights: number,
    ...rounding: Rounding
  ): void;
  scale(out: number, from: number, positions: number, step: number, table: number, ...rounding: Rounding): void;
  add(out: number, a: number, b: number, bytes: number, gains: number, bias: number, ...rounding: Rounding): void;
  scatter(
    out: number,
    outStep: number,
    gap: number,
    from: number,
    fromStep: number,
    positions: number,
    channels: number,
  ): void;
}

const MODULE = kernelModule<LayerKernels>(new URL('kernels.wasm', import.meta.url));

export class SimdNetwork implements Network {
  readonly inputs: readonly Tensor[];
  readonly output: Tensor;
  private readonly kernels: LayerKernels;
  private readonly calls: (() => void)[] = [];

  /** `tables` has the addresses of the weights that are already in this heap. */
  constructor(
    private readonly heap: Heap,
    private readonly tables: Map<Layer, number>,
    model: IntegerModel,
    { shapes, bufferBytes, bufferOf, paddedBufferOf }: Plan,
    { inputBits, outputBits }: NetworkOptions,
  ) {
    this.kernels = heap.link(MODULE);
    const buffers = bufferBytes.map((bytes) => heap.allocate(bytes));
    const tensors = shapes.map((shape, index) => this.tensor(shape, buffers[bufferOf[index]]));
    this.inputs = model.inputs.map(({ fractionBits }, index) => {
      const input = this.tensor(shapes[index], heap.allocate(bytesOf(shapes[index])));
      this.movePoint(tensors[index], input, fractionBits - inputBits);
      return input;
    });
    for (const [index, layer] of model.layers.entries()) {
      const sources = layer.from.map((tensor) => tensors[tensor]);
      if (layer.op === 'convolution' && paddedBufferOf[index] >= 0) {
        const padded = this.tensor(paddedShape(sources[0], layer.window), buffers[paddedBufferOf[index]]);
        this.pad(padded, sources[0], layer.window.padBefore);
        sources[0] = padded;
      }
      this.addLayer(layer, tensors[model.inputs.length + index], sources);
    }
    this.output = tensors[tensors.length - 1];
    if (outputBits !== model.outputBits) this.movePoint(this.output, this.output, outputBits - model.outputBits);
  }

  run(): void {
    const { calls } = this;
    for (let i = 0; i < calls.length; i++) calls[i]();
  }

  private tensor(shape: Shape, address: number): Tensor {
    const values = new Int16Array(this.heap.buffer, address, bytesOf(shape) / 2);
    return { ...shape, step: stepOf(shape.channels), values, address };
  }

  /** Multiplies by 2 to the power of `bits`. */
  private movePoint(out: Tensor, from: Tensor, bits: number): void {
    const { add } = this.kernels;
    const [gain, shift, bytes] = [1 << Math.max(bits, 0), Math.max(-bits, 0), bytesOf(out)];
    const bias = withRounding(0, shift);
    this.calls.push(() => add(out.address, from.address, from.address, bytes, gain, bias, shift, LOWEST, HIGHEST));
  }

  private pad(out: Tensor, from: Tensor, [top, left]: readonly number[]): void {
    const { bytes } = this.heap;
    const rowBytes = 2 * from.width * from.step;
    this.calls.push(() => {
      for (let y = 0, row = from.address; y < from.height; y++, row += rowBytes) {
        bytes.copyWithin(out.address + 2 * ((y + top) * out.width + left) * out.step, row, row + rowBytes);
      }
    });
  }

  private tableFor(layer: Layer, { channels }: Shape): number {
    let address = this.tables.get(layer);
    if (address === undefined) {
      const table = tableOf(layer, channels);
      address = this.heap.allocate(table.length);
      this.heap.bytes.set(table, address);
      this.tables.set(layer, address);
    }
    return address;
  }

  private addLayer(layer: Layer, out: Tensor, sources: readonly Tensor[]): void {
    const { scale, add, scatter } = this.kernels;
    const [from, other] = sources;
    const positions = from.height * from.width;
    if (layer.op === 'convolution') {
      this.addConvolution(layer, out, from);
    } else if (layer.op === 'scale') {
      const [table, { shift, low, high }] = [this.tableFor(layer, from), layer];
      this.calls.push(() => scale(out.address, from.address, positions, 2 * from.step, table, shift, low, high));
    } else if (layer.op === 'add') {
      const { weights, biases, shift, low, high } = layer;
      const [gains, bias, bytes] = [
        (weights[1] << 16) | (weights[0] & 0xffff),
        withRounding(biases[0], shift),
        bytesOf(out),
      ];
      this.calls.push(() => add(out.address, from.address, other.address, bytes, gains, bias, shift, low, high));
    } else {
      const [outStep, gap] = layer.op === 'flatten' ? [2, 2 * positions] : [2 * out.step, 2];
      let filled = 0;
      for (const { address, step, channels } of sources) {
        const to = out.address + 2 * filled;
        this.calls.push(() => scatter(to, outStep, gap, address, 2 * step, positions, channels));
        filled += channels;
      }
    }
  }

  private addConvolution(layer: Layer & { op: 'convolution' }, out: Tensor, from: Tensor): void {
    const { convolve } = this.kernels;
    const { window, shift, low, high } = layer;
    const { kernel, stride, dilation } = window;
    const groups = (kernel[0] * kernel[1] * from.step) >> 3;
    const used = 2 * Math.min(from.channels, 8);
    const offsets = this.heap.allocate(4 * groups);
    for (let i = offsets / 4, row = 0; row < kernel[0]; row++) {
      for (let column = 0; column < kernel[1]; column++) {
        const position = row * dilation[0] * from.width + column * dilation[1];
        for (let channel = 0; channel < from.step; channel += 8)
          this.heap.ints[i++] = 2 * (position * from.step + channel);
      }
    }
    const table = this.tableFor(layer, from);
    const { address, height, width } = out;
    const [outStep, step, rowStep] = [2 * out.step, 2 * stride[1] * from.step, 2 * stride[0] * from.width * from.step];
    // A row at a call, since the engine swaps in its optimised code only between calls.
    this.calls.push(() => {
      for (let y = 0; y < height; y++) {
        const row = from.address + y * rowStep;
        convolve(
          address + y * width * outStep,
          outStep,
          row,
          step,
          width,
          offsets,
          groups,
          used,
          table,
          shift,
          low,
          high,
        );
      }
    });
  }
}
