// For each kernel: a random input, and a way to run the kernel and its plain twin on it. The test compares the two
// results and the benchmark times them.
import { Contexts } from '../../core/codec/entropy/contexts.js';
import { BitCounter } from '../../core/encoder/bit-counter.js';
import { storeBasis } from '../../core/kernels/bases.js';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { LineBuffer } from '../../core/kernels/line-buffer.js';
import { cheapest } from '../../core/kernels/plain/cheapest.js';
import * as distortion from '../../core/kernels/plain/distortion.js';
import * as measures from '../../core/kernels/plain/measures.js';
import * as prediction from '../../core/kernels/plain/prediction.js';
import * as transform from '../../core/kernels/plain/transform.js';
import states from '../../plugins/entropy/states.js';
import { DEBLOCKING_KERNELS } from '../../plugins/loop-filters/deblocking/kernels.js';
import { deblock } from '../../plugins/loop-filters/deblocking/plain.js';
import { SAO_KERNELS } from '../../plugins/loop-filters/sao/kernels.js';
import * as sao from '../../plugins/loop-filters/sao/plain.js';
import { STEP_COST } from '../../plugins/residuals/levels/assembly/records.js';
import { LEVEL_KERNELS } from '../../plugins/residuals/levels/kernels.js';
import * as quantisation from '../../plugins/residuals/levels/plain/quantise.js';
import { Scans } from '../../plugins/residuals/levels/scans.js';
import { storeStep } from '../../plugins/residuals/levels/step.js';
import { LevelSyntax } from '../../plugins/residuals/levels/syntax.js';
import { dctMatrix } from '../../plugins/shared/dct-matrix.js';
import { dstMatrix } from '../../plugins/shared/dst-matrix.js';
import { SKIP_MATRIX } from '../../plugins/transforms/transform-skip.js';

const heap = new Heap(512 << 20);
const wasm = { ...heap.wasm, ...heap.link(LEVEL_KERNELS), ...heap.link(DEBLOCKING_KERNELS), ...heap.link(SAO_KERNELS) };
const kernels = new SimdKernels(heap, 8);
const contexts = new Contexts({ qp: 30 }, heap);
contexts.use(states.create(), 'states');
wasm.tabulateBins();
const contextsAddress = contexts.syntax.addressOf(0);
const scans = new Scans({ chroma: '444' }, heap, contexts.syntax);
const syntaxes = [false, true].map((signHiding) => new LevelSyntax(0, signHiding));
const MODES = [undefined, { dx: 0, dy: -32 }, { dx: -32, dy: 0 }].map((direction, id) => ({ id, direction }));

/** Noise, a gentle slope, or only the two extremes, which is what overflows. */
function fill(samples, random, bitDepth) {
  const max = (1 << bitDepth) - 1;
  const base = random.int(0, max - 8);
  const draw = random.pick([() => random.int(0, max), () => base + random.int(0, 8), () => random.pick([0, max])]);
  for (let i = 0; i < samples.length; i++) samples[i] = draw();
}

function block({ random, width, height, bitDepth }) {
  const buffer = heap.samples(width * height);
  fill(buffer.samples, random, bitDepth);
  return buffer;
}

function signed(values) {
  const { address } = heap.samples(values.length);
  const view = new Int16Array(heap.buffer, address, values.length);
  view.set(values);
  return { address, view };
}

function lineFor({ random, width, height, bitDepth }) {
  const line = new LineBuffer(heap, random.pick([0, 0, 0, 1, 2, 3]), bitDepth);
  const { samples, corner, distance } = line;
  line.reset(width, height, true);
  fill(samples, random, bitDepth);
  const row = [...samples.subarray(corner, line.last + line.overhang + 1)];
  const column = [...samples.subarray(line.first - line.overhang, corner + 1)].reverse();
  const mayRamp = width + height === 64 && distance === 0;
  return { line, plainLine: { width, height, distance, bitDepth, mayRamp, row, column } };
}

function rayFor(random) {
  const phases = Array.from({ length: 32 }, (_, f) => [-(f >> 2), 64 - 2 * f + (f >> 2), 2 * f + 3, -3]);
  const slope = random.pick([random.int(-32, 32), random.int(-32, 32), random.int(33, 1024), 0]);
  const taps = random.int(0, 2) === 0 ? phases : undefined;
  const plainRay = { fromLeft: random.flag(), slope, smooth: random.flag(), edgeFilter: slope === 0, taps };
  return { plainRay, ray: { ...plainRay, taps: taps && kernels.createTaps(taps) } };
}

/** For kernels that write a block of samples. */
function writing(input, simd, plain) {
  const out = block(input);
  const copy = out.samples.slice();
  const returning = (run, samples) => () => {
    run();
    return samples;
  };
  return { simd: returning(() => simd(out), out.samples), plain: returning(() => plain(copy), copy) };
}

function basesFor({ random, width, height }) {
  const noise = (side) =>
    Array.from({ length: side / 2 }, () => Array.from({ length: side }, () => random.int(-90, 90)));
  const matrixFor = (side) => {
    if (side === 4) return random.pick([dstMatrix(4), SKIP_MATRIX, dctMatrix(4)]);
    return side === 64 || (side > 4 && random.int(0, 3) === 0) ? noise(side) : dctMatrix(side);
  };
  const [across, down] = [matrixFor(width), matrixFor(height)];
  return { across, down, addresses: [storeBasis(heap, across, width), storeBasis(heap, down, height)] };
}

/** Values that thin out towards high frequencies, at any scale up to the 16-bit limit. */
function decaying({ random, width, height }, peak) {
  const fall = random.pick([0, 0.2, 0.5, 1]);
  return Int16Array.from({ length: width * height }, (_, i) => {
    const most = Math.min(32767, Math.floor(peak / (1 + fall * ((i % width) + Math.floor(i / width))) ** 2));
    return random.int(-most, most) >> random.int(0, 3);
  });
}

function quantiserFor(input) {
  const { random, width, height } = input;
  const plane = random.int(0, 1);
  const shape = 64 * plane + 8 * Math.log2(width) + Math.log2(height);
  const scan = scans.of({ plane, width, height, shape, likelyAs: random.pick(MODES) });
  const step = {
    size: random.int(250, 90_000) / 100,
    weight: random.int(400, random.pick([1600, 1600, 20_000])) / 100,
    optimise: random.int(0, 3) > 0,
  };
  const coefficients = signed(decaying(input, step.size * random.pick([1, 3, 10, 60, 20_000])));
  const scanned = new Int16Array(width * height);
  for (const [i, position] of scan.positions.entries()) scanned[position] = coefficients.view[i];
  for (let i = 0; i < contexts.count; i++) contexts.estimates[i] = random.int(0, 70);
  const binCost = (context, bin) => contexts.bitsOf(context, bin);
  const { levels } = quantisation.quantise(scanned, scan, step, binCost, 0);
  levels[0] ||= 1;
  return { scan, step, stepAddress: storeStep(heap, step), coefficients, scanned, binCost, levels };
}

function saoFor(input) {
  const { random, width, height } = input;
  const stride = 80;
  const [source, samples] = [0, 1].map(() => block({ ...input, width: stride, height: 66 }));
  const area = {
    first: stride + 1,
    stride,
    width: 2 * width - random.int(0, 7),
    height: 2 * height - random.int(0, 1),
  };
  const at = ({ address }) => address + 2 * area.first;
  const bins = new Int32Array(heap.buffer, heap.allocate(256), 64);
  const measured = [bins.byteOffset, at(source), at(samples), stride, area.width, area.height];
  return { source, samples, area, at, bins, measured, step: random.pick([1, stride - 1, stride, stride + 1]) };
}

export const KERNEL_CASES = {
  planar(input) {
    const { line, plainLine } = lineFor(input);
    const smooth = input.random.flag();
    return writing(
      input,
      (out) => kernels.planar(line, smooth, out),
      (out) => prediction.planar(plainLine, smooth, out),
    );
  },
  dc(input) {
    const { line, plainLine } = lineFor(input);
    const filter = input.random.flag();
    return writing(
      input,
      (out) => kernels.dc(line, filter, out),
      (out) => prediction.dc(plainLine, filter, out),
    );
  },
  angular(input) {
    const { line, plainLine } = lineFor(input);
    const { ray, plainRay } = rayFor(input.random);
    const rays = kernels.createRays([ray]);
    return writing(
      input,
      (out) => kernels.angular(line, rays, 0, out),
      (out) => prediction.angular(plainLine, plainRay, out),
    );
  },
  scoreAngular(input) {
    const { line, plainLine } = lineFor(input);
    // Plain rays take a way of their own on 4×4 blocks, so those get many.
    const count = input.width * input.height === 16 ? 128 : 8;
    const drawn = Array.from({ length: count }, () => rayFor(input.random));
    const rays = kernels.createRays(drawn.map(({ ray }) => ray));
    const source = block(input);
    const out = source.samples.slice();
    const batch = kernels.createBatch();
    batch.modes.set([...drawn.keys()].reverse());
    batch.count = count;
    const costs = batch.costs.subarray(0, count);
    return {
      simd: () => kernels.scoreAngular(line, rays, source, batch) ?? costs,
      plain: () =>
        batch.modes.slice(0, count).map((mode) => {
          prediction.angular(plainLine, drawn[mode].plainRay, out);
          return distortion.satd(source.samples, out, input.width, input.height);
        }),
    };
  },
  blend(input) {
    const other = block(input);
    const weight = input.random.int(0, 64);
    const { length } = other.samples;
    return writing(
      input,
      (out) => kernels.blend(out, other, weight, length),
      (out) => prediction.blend(out, other.samples, weight, length),
    );
  },
  cheapest({ random }) {
    const { costs, modes: places } = kernels.createBatch();
    const count = random.pick([1, 3, 33, random.int(1, 256), 256]);
    const wanted = random.int(1, Math.min(count, 14));
    const most = random.pick([3, 1000, 1 << 23]);
    for (let i = 0; i < count; i++) costs[i] = random.int(1, most);
    return {
      simd: () => wasm.cheapest(places.byteOffset, wanted, costs.byteOffset, count) ?? places.subarray(0, wanted),
      plain: () => cheapest(costs.subarray(0, count), wanted),
    };
  },
  satd(input) {
    const { width, height } = input;
    const [a, b] = [block(input), block(input)];
    return {
      simd: () => kernels.satd(a, b, width, height),
      plain: () => distortion.satd(a.samples, b.samples, width, height),
    };
  },
  ssd(input) {
    const { width, height } = input;
    const [a, b] = [block(input), block(input)];
    return {
      simd: () => kernels.ssd(a, b, width, height),
      plain: () => distortion.ssd(a.samples, b.samples, width * height),
    };
  },
  forwardTransform(input) {
    const { width, height, bitDepth } = input;
    const { across, down, addresses } = basesFor(input);
    const [a, b] = [block(input), block(input)];
    const out = signed(a.samples);
    const residual = Int16Array.from(a.samples, (sample, i) => sample - b.samples[i]);
    return {
      simd: () => [
        wasm.forwardTransform(out.address, a.address, b.address, width, height, ...addresses, bitDepth) >>> 0,
        out.view,
      ],
      plain: () => [
        distortion.ssd(a.samples, b.samples, width * height),
        transform.forwardTransform(residual, across, down, bitDepth),
      ],
    };
  },
  inverseTransform(input) {
    const { random, width, height, bitDepth } = input;
    const { across, down, addresses } = basesFor(input);
    const { address, view } = signed(decaying(input, random.pick([40, 2000, 300_000])));
    const [usedWidth, usedHeight] = [random.int(1, 2 * width), random.int(1, 2 * height)];
    for (const i of view.keys()) if (i % width >= usedWidth || i / width >= usedHeight) view[i] = 0;
    return writing(
      input,
      (out) => wasm.inverseTransform(out.address, address, width, height, ...addresses, bitDepth),
      (out) => transform.inverseTransform(out, view, across, down, bitDepth),
    );
  },
  absoluteRatio(input) {
    const [a, b] = [block(input), block(input)];
    const c = signed(decaying(input, input.random.pick([0, 50, 40_000])));
    return {
      simd: () => wasm.absoluteRatio(a.address, b.address, c.address, c.view.length),
      plain: () => measures.absoluteRatio(a.samples, b.samples, c.view),
    };
  },
  unevenness(input) {
    const [width, height] = [2 * input.width, 2 * input.height];
    const { address, samples } = block({ ...input, width, height });
    return {
      simd: () => wasm.unevenness(address, width, width, height, 90.5),
      plain: () => measures.unevenness(samples, width, height, 90.5),
    };
  },
  dequantise(input) {
    const { scan, levels } = quantiserFor(input);
    const scale = input.random.int(40, 102) << input.random.int(0, 10);
    const shift = input.random.int(1, 6);
    const [from, out] = [signed(levels), signed(levels)];
    return {
      simd: () => wasm.dequantise(out.address, from.address, scan.address, scale, shift) ?? out.view,
      plain: () => quantisation.dequantise(levels, scan.positions, scale, shift),
    };
  },
  quantise(input) {
    const { scan, step, stepAddress, coefficients, scanned, binCost } = quantiserFor(input);
    const out = signed(scanned);
    const summary = (levels, count, cost) => ({ levels, count, cost: Math.fround(cost) });
    return {
      simd() {
        const count = wasm.quantise(out.address, coefficients.address, scan.address, stepAddress, contextsAddress, 1.5);
        return summary(out.view, count, heap.floats[(stepAddress + STEP_COST) / 8]);
      },
      plain() {
        const { levels, cost } = quantisation.quantise(scanned, scan, step, binCost, 1.5);
        return summary(levels, levels.findLastIndex((level) => level !== 0) + 1, cost);
      },
    };
  },
  hideSigns(input) {
    const { scan, step, stepAddress, coefficients, scanned, binCost, levels } = quantiserFor(input);
    const count = levels.findLastIndex((level) => level !== 0) + 1;
    const out = signed(levels);
    return {
      simd() {
        out.view.set(levels);
        const left = wasm.hideSigns(
          out.address,
          coefficients.address,
          count,
          scan.address,
          stepAddress,
          contextsAddress,
        );
        return [out.view, left];
      },
      plain() {
        const copy = levels.slice();
        quantisation.hideSigns(copy, scanned, scan, step, binCost);
        return [copy, copy.findLastIndex((level) => level !== 0) + 1];
      },
    };
  },
  countResidual(input) {
    const { scan, levels } = quantiserFor(input);
    const last = levels.findLastIndex((level) => level !== 0);
    const signHiding = input.random.int(0, 1);
    const { address } = signed(levels);
    const before = contexts.estimates.slice(0, contexts.count);
    const counter = new BitCounter(contexts, true);
    const from = (count) => () => {
      contexts.estimates.set(before);
      return [count(), contexts.estimates.slice(0, contexts.count)];
    };
    return {
      simd: from(() => wasm.countResidual(address, scan.address, contextsAddress, signHiding)),
      plain: from(() => syntaxes[signHiding].code(counter, scan, levels, last) >= 0 && counter.take()),
    };
  },
  deblock(input) {
    const { random, bitDepth } = input;
    const [stride, cellsWide, maxValue] = [64, 32, (1 << bitDepth) - 1];
    const [isLuma, isUpright] = [random.int(0, 2) > 0, random.flag()];
    const shift = isLuma ? 0 : random.int(0, 1);
    const [width, height] = [2 * input.width - 4 * shift, 2 * input.height - 4 * shift];
    const [beta, limit] = [random.int(0, 64) << (bitDepth - 8), random.int(0, 24) << (bitDepth - 8)];
    const isInside = (i) => 4 * (i % cellsWide) < width << shift && 4 * Math.floor(i / cellsWide) < height << shift;
    const edges = Uint8Array.from({ length: cellsWide ** 2 }, (_, i) => (isInside(i) ? random.int(0, 15) : 0));
    const map = heap.allocate(edges.length);
    heap.bytes.set(edges, map);
    const isEdge = (x, y) => (edges[((y >> 2) * cellsWide + (x >> 2)) << shift] & 4) !== 0;
    const plane = { stride, width, height, isLuma, beta, limit, maxValue };
    // Steps between slightly noisy tiles reach both luma filters, and near the ends of the range their clipping.
    const [base, jump, noise] = [random.pick([0, maxValue >> 1, maxValue]), random.int(0, 3 * limit), random.int(0, 4)];
    const tiles = Array.from({ length: 64 }, () => base + random.int(-jump, jump));
    const stepped = (_, i) =>
      Math.min(Math.max(tiles[8 * (i >> 9) + ((i & 63) >> 3)] + random.int(0, noise), 0), maxValue);
    const out = block({ ...input, width: stride, height: 64 });
    if (random.int(0, 3) > 0) out.samples.set(out.samples.map(stepped));
    const samples = out.samples.slice();
    const settings = [map, cellsWide, shift, 4, Number(isUpright), isLuma ? beta : -1, limit, maxValue];
    return {
      simd: () => wasm.deblock(out.address, stride, width, height, ...settings) ?? out.samples,
      plain: () => deblock({ ...plane, samples }, isUpright, isEdge) ?? samples,
    };
  },
  edgeStatistics(input) {
    const { source, samples, area, bins, measured, step } = saoFor(input);
    return {
      simd: () => wasm.edgeStatistics(...measured, step) ?? bins.subarray(0, 8),
      plain: () => sao.statistics(source.samples, samples.samples, area, sao.byEdge(step), 4),
    };
  },
  bandStatistics(input) {
    const { source, samples, area, bins, measured } = saoFor(input);
    return {
      simd: () => wasm.bandStatistics(...measured, input.bitDepth) ?? bins,
      plain: () => sao.statistics(source.samples, samples.samples, area, sao.byBand(input.bitDepth), 32),
    };
  },
  addOffsets(input) {
    const { random, bitDepth } = input;
    const { samples, area, at, step } = saoFor(input);
    const { stride, width, height } = area;
    const isEdge = random.flag();
    const band = random.int(0, 31);
    const offsets = Array.from({ length: 4 }, () => random.int(-31, 31));
    const table = heap.allocate(16);
    heap.bytes.set(offsets.toSpliced(isEdge ? 2 : 4, 0, 0), table);
    return writing(
      { ...input, width: stride, height: 66 },
      (out) =>
        wasm.addOffsets(at(out), stride, at(samples), stride, width, height, table, isEdge ? step : 0, band, bitDepth),
      (out) =>
        sao.addOffsets(
          out,
          samples.samples,
          area,
          isEdge ? sao.byEdge(step) : sao.byBand(bitDepth, band),
          offsets,
          bitDepth,
        ),
    );
  },
};
