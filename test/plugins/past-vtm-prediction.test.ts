// The rules of the prediction tools past VTM, on pictures whose right prediction is known, and their kernels' twins.
import { describe, expect, test } from 'vitest';
import { Prediction } from '../../core/codec/prediction.js';
import { LumaModeSyntax } from '../../core/codec/syntax/luma-mode.js';
import { Heap } from '../../core/kernels/heap.js';
import { SimdKernels } from '../../core/kernels/kernels.js';
import { RUN, THICKNESS } from '../../plugins/predictors/cccm/assembly/records.js';
import { MODES as CCCM_MODES } from '../../plugins/predictors/cccm/index.js';
import * as cccm from '../../plugins/predictors/cccm/plain.js';
import { MODES as EIP_MODES } from '../../plugins/predictors/eip/index.js';
import * as eip from '../../plugins/predictors/eip/plain.js';
import { MODES as FUSION_MODES } from '../../plugins/predictors/template-fusion/index.js';
import * as fusion from '../../plugins/predictors/template-fusion/plain.js';
import { KERNELS } from '../../plugins/shared/derivation/kernels.js';
import * as derivation from '../../plugins/shared/derivation/plain.js';
import { TemplateShape } from '../../plugins/shared/template-shape.js';
import { formatOf } from '../support/codec.js';
import { seeded } from '../support/random.js';
import { grid, scene } from '../support/scene.js';

const noise = (x, y, plane = 0) =>
  (Math.imul(Math.imul(x + 131 * y + 7919 * plane, 0x9e3779b1) >>> 9, 0x85ebca6b) >>> 13) & 255;
const extremes = (x, y, plane) => (noise(x, y, plane) & 1 ? 1023 : 0);
const adding = (predictor) => ({ predictors: ['vvc-intra', predictor] });
const distance = (rows, sampleAt) =>
  Math.max(...rows.flatMap((row, y) => row.map((value, x) => Math.abs(value - sampleAt(x, y)))));
/** As the decoder has it: what lies in the block is not yet known. */
const hiding = (samples) => (x, y) => (x >= 64 && y >= 64 ? 0 : samples(x, y));
const BLOCK = [64, 64, 16, 16];

describe('cccm', () => {
  const format = formatOf(128, 128, { chroma: '444' });
  const error = (mode, luma, chroma, options = {}) => {
    const samples = (x, y, plane) => (plane === 0 ? luma(x, y) : hiding(chroma)(x, y));
    const rows = scene({ codec: adding({ use: 'cccm', ...options }), block: BLOCK, samples, format }).predict(mode, {
      plane: 1,
    });
    // The last row and column have no luma beyond them.
    return distance(
      rows.slice(0, -1).map((row) => row.slice(0, -1)),
      (x, y) => chroma(64 + x, 64 + y),
    );
  };

  test('finds a filter that takes chroma from the luma above', () => {
    const luma = (x, y) => noise(x, Math.max(y, 56));
    expect(error('convolution', luma, (x, y) => 40 + (luma(x, y - 1) >> 1))).toBeLessThanOrEqual(2);
  });

  test('two models follow chroma that rises with dark luma and falls with bright', () => {
    const luma = (x, y) => ((x + y) & 1 ? 20 : 170) + (noise(x, y) >> 2);
    const chroma = (x, y) => (luma(x, y) < 128 ? 50 + luma(x, y) : 255 - luma(x, y));
    const mode = 'two lines, corrected and fused';
    expect(error(mode, luma, chroma, { fusion: false })).toBeLessThanOrEqual(1);
    expect(error(mode, luma, chroma, { fusion: false, twoModels: false })).toBeGreaterThan(10);
  });

  test.each([
    { block: [64, 64, 8, 8], samples: noise },
    { block: [0, 32, 32, 8], samples: noise },
    { block: [8, 0, 8, 16], samples: extremes, bitDepth: 10 },
    { block: [32, 64, 32, 32], samples: extremes, bitDepth: 10, chroma: '444' },
  ])('equals its plain twin at $block', ({ block, samples, bitDepth = 8, chroma = '420' }) => {
    const codec = adding({ use: 'cccm', fusion: false });
    const { predict, container, node } = scene({
      codec,
      block,
      samples,
      format: formatOf(128, 128, { bitDepth, chroma }),
    });
    const cr = container.resolve(Prediction).blockAt(node, 2);
    const measures = { ...new TemplateShape().measure(cr, THICKNESS, RUN), width: cr.width, height: cr.height };
    const planes = [(x, y) => samples(block[0] + x, block[1] + y, 0), (x, y) => samples(cr.x + x, cr.y + y, 2)];
    for (const mode of CCCM_MODES.filter(({ part }) => (measures.above && measures.left) || part % 3 === 0)) {
      const expected = cccm.predictPlainly(planes, chroma === '420' ? 1 : 0, 10 - bitDepth, measures, mode);
      expect(predict(mode.name, { plane: 2 }).flat(), mode.name).toEqual(expected);
    }
  });
});

describe('derived modes', () => {
  const falling = (x, y) => 128 + Math.round(100 * Math.sin((x - y) / 3));

  test('dimd blends the direction of the stripes with a quarter of planar', () => {
    const { predict, direction } = scene({ codec: adding('dimd'), block: BLOCK, samples: falling });
    const [along, planar] = [predict([-32, -32]), predict('planar')];
    expect(direction('gradients')).toEqual({ dx: -32, dy: -32 });
    expect(distance(predict('gradients'), (x, y) => (3 * along[y][x] + planar[y][x]) / 4)).toBeLessThanOrEqual(1);
  });

  test('dimd names the mode that a wide block turns along the stripes', () => {
    const samples = (x, y) => 2 * (x - 50) + 4 * (y - 50);
    expect(scene({ codec: adding('dimd'), block: [64, 64, 16, 4], samples }).direction('gradients')).toEqual({
      dx: -32,
      dy: 18,
    });
  });

  test('timd continues stripes, and hands on their direction', () => {
    const { predict, direction } = scene({ codec: adding('timd'), block: BLOCK, samples: hiding(falling) });
    expect(direction('template costs')).toEqual({ dx: -32, dy: -32 });
    expect(distance(predict('template costs'), falling)).toBeLessThan(10);
  });

  test('ranked lists the direction of the stripes first, and planar where there are none', () => {
    const first = (samples) => {
      const { container, node } = scene({
        codec: { predictors: ['vvc-intra'], modeCoding: 'ranked' },
        block: [32, 64, 16, 16],
        samples,
      });
      return container.resolve(LumaModeSyntax).open(node).likely.modes[0];
    };
    expect(first(falling).direction).toEqual({ dx: -32, dy: -32 });
    expect(first(() => 90).role).toBe('planar');
  });

  test('sgpm parts a block between upright stripes above and level ones on the left', () => {
    const samples = (x, y) => (x > y ? noise(x, 0) : noise(0, y));
    const { predict } = scene({ codec: adding('sgpm'), block: BLOCK, samples: hiding(samples) });
    const [vertical, horizontal] = [predict([0, -32]), predict([-32, 0])];
    const rows = predict('line 1');
    expect([rows[0].slice(8), rows[15].slice(0, 8)]).toEqual([vertical[0].slice(8), horizontal[15].slice(0, 8)]);
    expect(Math.abs(rows[9][9] - (vertical[9][9] + horizontal[9][9]) / 2)).toBeLessThanOrEqual(1);
  });

  test('fused-lines averages two lines, or mixes in three eighths of planar', () => {
    const codec = { predictors: ['vvc-intra'], referenceLines: 'fused-lines' };
    const { predict } = scene({ codec, block: BLOCK, samples: noise });
    const [near, planar] = [predict([0, -32]), predict('planar')];
    const fused = (choice) => predict([0, -32], { choice });
    expect(fused('line-2')).toEqual(grid(16, 16, (x) => noise(64 + x, 61)));
    expect(fused('two lines')).toEqual(grid(16, 16, (x, y) => (near[y][x] + noise(64 + x, 62) + 1) >> 1));
    expect(fused('with planar')).toEqual(grid(16, 16, (x, y) => (5 * near[y][x] + 3 * planar[y][x] + 4) >> 3));
  });

  test('the kernels equal their plain twins', () => {
    const random = seeded(1);
    const kernels = new SimdKernels(new Heap(), 10);
    const wasm = kernels.link(KERNELS);
    const filled = (draw) => {
      const buffer = kernels.createBuffer(4096);
      buffer.samples.set(buffer.samples.map(draw));
      return buffer;
    };
    const [a, b, out] = [0, 1, 2].map(() => filled(() => random.int(0, 1023)));
    const [offsets, mask] = [filled(() => 2 * random.int(0, 8 * 258)), filled(() => random.int(0, 1))];
    const sums = new Int32Array(kernels.memory.buffer, kernels.memory.allocate(4 * 67), 67);
    wasm.measure(a.address, 259, offsets.address, b.address, mask.address, 32, out.address, sums.byteOffset);
    const rowsOf = ({ samples }) => grid(32, 67, (x, y) => samples[32 * y + x]);
    const errors = rowsOf(offsets).map((row) => derivation.errorsPlainly(a.samples, row, b.samples));
    expect(rowsOf(out)).toEqual(errors);
    expect([...sums]).toEqual(errors.map((row) => derivation.sumUnderPlainly(row, mask.samples)));
    wasm.sumUnder(out.address, mask.address, 67, 32, sums.byteOffset);
    expect([...sums]).toEqual(rowsOf(mask).map((row) => derivation.sumUnderPlainly(errors[0], row)));
    for (const width of [4, 8, 32]) {
      const ramp = [900, random.int(-300, 300), random.int(-300, 300)];
      wasm.blendRamp(out.address, a.address, b.address, width, 8, ...ramp);
      const expected = derivation.blendRampPlainly(a.samples.slice(0, 8 * width), b.samples, width, ramp);
      expect(out.samples.slice(0, 8 * width)).toEqual(expected);
    }
  });
});

const LUMA_CASES = [
  { block: [64, 64, 4, 4], samples: noise, bitDepth: 8 },
  { block: [64, 64, 16, 8], samples: (x, y) => x + (noise(x, y) >> 2), bitDepth: 8 },
  { block: [64, 64, 32, 32], samples: extremes, bitDepth: 10 },
];

describe('eip', () => {
  test('carries on a plaid that no direction can', () => {
    const plaid = (x, y) => (noise(x, 0) >> 1) + (noise(0, y) >> 1);
    const { predict } = scene({ codec: adding('eip'), block: [64, 64, 8, 8], samples: hiding(plaid) });
    expect(distance(predict('square filter'), (x, y) => plaid(64 + x, 64 + y))).toBeLessThanOrEqual(3);
  });

  test.each(LUMA_CASES)('equals its plain twin at $block', ({ block, samples, bitDepth }) => {
    const { predict } = scene({ codec: adding('eip'), block, samples, format: formatOf(128, 128, { bitDepth }) });
    const size = { width: block[2], height: block[3] };
    for (const mode of EIP_MODES)
      expect(predict(mode.name).flat()).toEqual(
        eip.predictPlainly((x, y) => samples(64 + x, 64 + y, 0), 10 - bitDepth, size, mode),
      );
  });
});

describe('template-fusion', () => {
  test('copies a texture that repeats, at the brightness of the block', () => {
    const samples = (x, y) => (noise(x % 13, y % 11) >> 1) + (x >= 62 && y >= 62 ? 50 : 0);
    const { predict } = scene({ codec: adding('template-fusion'), block: [64, 64, 8, 8], samples: hiding(samples) });
    expect(predict('best copy')).toEqual(grid(8, 8, (x, y) => samples(64 + x, 64 + y)));
  });

  test.each(LUMA_CASES)('equals its plain twin at $block', ({ block, samples, bitDepth }) => {
    const { predict } = scene({
      codec: adding('template-fusion'),
      block,
      samples,
      format: formatOf(128, 128, { bitDepth }),
    });
    const size = { width: block[2], height: block[3] };
    for (const mode of FUSION_MODES.filter(({ planar }) => planar === 0)) {
      const expected = fusion.predictPlainly((x, y) => samples(64 + x, 64 + y, 0), (1 << bitDepth) - 1, size, 16, mode);
      expect(predict(mode.name).flat()).toEqual(expected);
    }
  });
});
