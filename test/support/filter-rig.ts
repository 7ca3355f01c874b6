import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { forThisTest } from './heap.js';

const MARGIN = 8;

const ONE_BIT_A_BIN = {
  flag: () => ({ code: (coder, value) => coder.bypass(Number(value), 1) === 1 }),
  uniform: () => ({ code: (coder, value, count) => coder.bypass(value, Math.ceil(Math.log2(count))) }),
};

export function bitCounter() {
  let bits = 0;
  return {
    bypass(value, count) {
      bits += count;
      return value;
    },
    take() {
      const taken = bits;
      bits = 0;
      return taken;
    },
  };
}

/** Planes and units in a codec's memory, for a loop filter on its own. */
export function filterRig({ width, height, ctuSize, chroma, bitDepth }) {
  const heap = forThisTest(new Heap(16 * width * height));
  const kernels = new SimdKernels(heap, bitDepth);
  const ctusWide = Math.ceil(width / ctuSize);
  const ctuCount = ctusWide * Math.ceil(height / ctuSize);
  const layout = { width, height, visibleWidth: width, visibleHeight: height, ctuSize, ctusWide, ctuCount };
  const createPlane = (shift) => {
    const stride = (width >> shift) + 4 * MARGIN;
    const { samples, address } = heap.samples(stride * ((height >> shift) + 3 * MARGIN));
    const origin = MARGIN * stride + MARGIN;
    return {
      samples,
      origin,
      stride,
      width: width >> shift,
      height: height >> shift,
      shift,
      address: address + 2 * origin,
    };
  };
  const shifts = { 400: [0], 420: [0, 1, 1], 444: [0, 0, 0] }[chroma];
  const [planes, copies, source] = [0, 1, 2].map(() => shifts.map(createPlane));
  const ctus = Array.from({ length: ctuCount }, (_, index) => ({
    index,
    x: (index % ctusWide) * ctuSize,
    y: Math.floor(index / ctusWide) * ctuSize,
    slice: 0,
    startsSlice: index === 0,
    left: index % ctusWide > 0 ? index - 1 : -1,
    above: Math.max(index - ctusWide, -1),
  }));
  const copy = (index) => paint(copies[index], (x, y) => sampleAt(planes[index], x, y), MARGIN);
  const create = (plugin, options = {}, effort = 'standard') =>
    plugin.create({
      options: plugin.options.parse(options),
      format: { bitDepth, chroma },
      qp: 32,
      kernels,
      settings: { effort },
      syntax: ONE_BIT_A_BIN,
      resolve: () => layout,
    });
  const counters = { looking: bitCounter(), adapting: bitCounter(), restart() {} };
  return { ...counters, heap, kernels, layout, planes, source, ctus, copy, create };
}

/** Outside the plane, the nearest sample inside. */
export function sampleAt({ samples, origin, stride, width, height }, x, y) {
  return samples[origin + Math.min(Math.max(y, 0), height - 1) * stride + Math.min(Math.max(x, 0), width - 1)];
}

export function paint(plane, valueAt, margin = 0) {
  for (let y = -margin; y < plane.height + margin; y++) {
    for (let x = -margin; x < plane.width + margin; x++)
      plane.samples[plane.origin + y * plane.stride + x] = valueAt(x, y);
  }
  return plane;
}

/** A plane's samples, row after row. */
export function samplesOf(plane) {
  return Uint16Array.from({ length: plane.width * plane.height }, (_, i) =>
    sampleAt(plane, i % plane.width, Math.floor(i / plane.width)),
  );
}
