// A residual plugin on its own, with real contexts and kernels but no picture.
import { Contexts } from '../../core/codec/entropy/contexts.js';
import { BitCounter } from '../../core/encoder/bit-counter.js';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import twoRate from '../../plugins/entropy/two-rate/index.js';
import { forThisTest } from './heap.js';

export const SIDES = [1, 2, 4, 8, 16, 32, 64];

export class Bench {
  constructor(plugin, { bitDepth = 8, qp = 32, options = {}, settings = {} } = {}) {
    this.heap = forThisTest(new Heap());
    this.contexts = new Contexts({ qp }, this.heap);
    this.qp = qp;
    this.bitDepth = bitDepth;
    this.services = {
      format: { bitDepth },
      qp,
      settings: { rdoq: true, signHiding: false, ...settings },
      kernels: new SimdKernels(this.heap, bitDepth),
      syntax: this.contexts.syntax,
      resolve: () => [],
    };
    this.contexts.use(this.create(twoRate), 'two-rate');
    this.product = this.create(plugin, options);
    this.residual = this.product.offers?.(this.block(4, 4))[0]?.residual ?? this.product;
    this.contexts.seal();
    this.counter = new BitCounter(this.contexts, true);
    this.store = this.contexts.createStore();
    this.coefficients = this.heap.values(4096);
    this.scaled = this.heap.values(4096);
    this.levels = { ...this.heap.values(4096), count: 0 };
  }

  create(plugin, options = {}) {
    return plugin.create({ ...this.services, options: plugin.options.parse(options) });
  }

  block(width, height, plane = 0, qp = this.qp) {
    const shape = (plane === 0 ? 0 : 64) + 8 * Math.log2(width) + Math.log2(height);
    return { width, height, plane, shape, qp, node: { isStrip: false } };
  }

  tradeoff({ qp }, flagBits = 0) {
    return { lambda: 0.57 * 2 ** ((qp - 12) / 3) * 4 ** (this.bitDepth - 8), lean: 1, flagBits };
  }

  /** Coefficients that fall off from the corner: sparse, dense enough to spend the budget of bins, or extreme. */
  draw({ width, height }, step, random) {
    const peak = step * random.pick([1, 2, 4, 8, 30, 300, 30_000]);
    const fall = random.pick([0, 0.05, 0.3, 1]);
    const quietGroups = random.int(0, 0xffff) & random.int(0, 0xffff);
    for (let i = 0; i < width * height; i++) {
      const [x, y] = [i % width, Math.floor(i / width)];
      const size = (quietGroups >> ((5 * (y >> 2) + (x >> 2)) & 15)) & 1 ? step / 2 : peak / (1 + fall * (x + y));
      const value = Math.round((size * random.int(-100, 100) * random.int(0, 100)) / 10_000);
      this.coefficients.values[i] = Math.min(Math.max(value, -32768), 32767);
    }
  }

  /** The bins of the levels, as [context, value], or [−count, value] for bypass bins. It adapts no context. */
  write(block) {
    const bins = [];
    const note = (context, value) => bins.push([context, value]) && value;
    this.residual.code({ bin: note, bypass: (value, count) => note(-count, value) }, block, this.levels);
    return bins;
  }

  read(block, bins) {
    const levels = { values: new Int16Array(block.width * block.height), count: 0 };
    let at = 0;
    const take = (context) => {
      if (bins[at][0] !== context) throw new Error(`bin ${at} is read in context ${context}, not ${bins[at][0]}`);
      return bins[at++][1];
    };
    this.residual.code({ bin: take, bypass: (_, count) => take(-count) }, block, levels);
    return levels;
  }

  bitsOf(bins) {
    return bins.reduce(
      (sum, [context, value]) => sum + (context < 0 ? -context : this.contexts.bitsOf(context, value)),
      0,
    );
  }
}
