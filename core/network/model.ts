import { InputError } from '../errors.js';
import type { Heap } from '../kernels/heap.js';
import type { InputSize, Model, Network, NetworkOptions, Shape } from './contract.js';
import { type IntegerModel, type Layer, MAX_FRACTION_BITS, MAX_SIDE, shapesOf, spanOf, type Wiring } from './layers.js';
import { SimdNetwork } from './network.js';
import { MAX_NETWORK_BYTES, type Plan, planFor } from './plan.js';

/** How far an output looks to each side in the inputs. */
export function reachOf({ inputs, layers }: { inputs: readonly Shape[]; layers: readonly Wiring[] }): number {
  const tensors = inputs.map(() => ({ reach: 0, spacing: 1 }));
  for (const layer of layers) {
    let reach = Math.max(...layer.from.map((tensor) => tensors[tensor].reach));
    let spacing = Math.max(...layer.from.map((tensor) => tensors[tensor].spacing));
    if (layer.op === 'convolution') {
      const { window } = layer;
      reach +=
        spacing * Math.max(spanOf(window, 0) >> 1, spanOf(window, 1) >> 1, ...window.padBefore, ...window.padAfter);
      spacing *= Math.max(...window.stride);
    }
    tensors.push({ reach, spacing });
  }
  return tensors[tensors.length - 1].reach;
}

const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

/** A model in one codec's memory. */
export class LoadedModel implements Model {
  readonly inputs: Model['inputs'];
  readonly output: Shape;
  readonly reach: number;
  private readonly tables = new Map<Layer, number>();

  constructor(
    private readonly name: string,
    private readonly model: IntegerModel,
    private readonly heap: Heap,
  ) {
    this.inputs = model.inputs.map(({ fractionBits, ...input }) => input);
    this.output = shapesOf(model.layers, model.inputs).at(-1) as Shape;
    this.reach = reachOf(model);
  }

  fits(size: InputSize): boolean {
    return Math.max(size.width, size.height) <= MAX_SIDE && this.plan(size).bytes <= MAX_NETWORK_BYTES;
  }

  createNetwork(options: NetworkOptions): Network {
    if (![options.inputBits, options.outputBits].every((bits) => isWhole(bits, 0, MAX_FRACTION_BITS))) {
      throw new RangeError(`inputBits and outputBits must be whole numbers from 0 to ${MAX_FRACTION_BITS}`);
    }
    const plan = this.plan(options.size);
    if (plan.bytes > MAX_NETWORK_BYTES) {
      throw new InputError(
        `model ${this.name}: it needs more than the ${MAX_NETWORK_BYTES >> 20} MiB that a network may take`,
      );
    }
    return new SimdNetwork(this.heap, this.tables, this.model, plan, options);
  }

  private plan(size: InputSize | undefined): Plan {
    const { inputs, layers } = this.model;
    if (!size) return planFor(layers, inputs);
    const { width, height } = size;
    if (!isWhole(width, 1, Infinity) || !isWhole(height, 1, Infinity))
      throw new RangeError(`${width}×${height} is no size`);
    const isOwnSize = inputs.every((input) => input.width === width && input.height === height);
    if (!isOwnSize && layers.some(({ op }) => op === 'flatten')) {
      throw new InputError(
        `model ${this.name}: it flattens a tensor, so it takes only the size that it was exported with`,
      );
    }
    return planFor(
      layers,
      inputs.map(({ channels }) => ({ channels, width, height })),
    );
  }
}
