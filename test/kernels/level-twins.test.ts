// The kernels of H.266's level coding against their plain twins. Contexts adapt from block to block, as in a picture.
import { describe, expect, test } from 'vitest';
import dependent from '../../plugins/residuals/dependent.js';
import eightStates from '../../plugins/residuals/eight-states/index.js';
import { quantise as quantiseByEight } from '../../plugins/residuals/eight-states/plain.js';
import vvcLevels from '../../plugins/residuals/vvc-levels.js';
import { quantiseOneByOne } from '../../plugins/shared/vvc-levels/plain/rdoq.js';
import { scale } from '../../plugins/shared/vvc-levels/plain/scale.js';
import { quantiseByTrellis } from '../../plugins/shared/vvc-levels/plain/trellis.js';
import vvcSkip from '../../plugins/transforms/vvc-skip/index.js';
import { quantise } from '../../plugins/transforms/vvc-skip/plain.js';
import { Bench, SIDES } from '../support/levels.js';
import { seeded } from '../support/random.js';

const SUBJECTS = {
  dependent: { plugin: dependent, twin: quantiseByTrellis },
  'eight-states': { plugin: eightStates, twin: quantiseByEight },
  'vvc-levels': { plugin: vvcLevels, settings: { signHiding: true }, twin: (task) => quantiseOneByOne(task, true) },
  'vvc-levels without RDOQ': {
    plugin: vvcLevels,
    settings: { rdoq: false },
    twin: (task) => quantiseOneByOne(task, false),
  },
  'vvc-skip': { plugin: vvcSkip, twin: (task) => quantise(task.scan, task, true) },
  'vvc-skip without RDOQ': {
    plugin: vvcSkip,
    settings: { rdoq: false },
    twin: (task) => quantise(task.scan, task, false),
  },
};
const ROUNDS = 2;

/** A random block of every shape, with the task that the twins take. */
function* blocksOf(bench, random) {
  const { residual, contexts } = bench;
  const sides = residual.model ? SIDES : SIDES.slice(0, -1);
  const { firstContext } = residual.model ?? residual.syntax;
  for (let i = 0; i < ROUNDS * sides.length ** 2; i++) {
    const [width, height] = [sides[i % sides.length], sides[Math.floor(i / sides.length) % sides.length]];
    const block = bench.block(width, height, random.int(0, 1), random.int(0, 63));
    const step = residual.steps.factor(block) / 2 ** residual.steps.shift(block);
    const scan = residual.model?.scanOf(block) ?? residual.orderOf(block);
    const raster = scan.raster ?? scan.entries.filter((_, at) => at % 4 === 0).subarray(0, width * height);
    const tradeoff = { ...bench.tradeoff(block, random.int(-1, 3)), lean: random.pick([1, 1, 0.8, 1.25, 20]) };
    bench.draw(block, residual.model ? step : Math.min(step, 64) / 32, random);
    if (!residual.model && random.flag()) bench.draw(block, step / 8, random);
    const task = {
      scan,
      step,
      coefficients: Array.from(raster, (index) => bench.coefficients.values[index]),
      errorBits: (residual.steps.gain(block) * tradeoff.lean) / tradeoff.lambda,
      flagBits: tradeoff.flagBits,
      bitsOf: (context, bin) => contexts.bitsOf(firstContext + context, bin),
    };
    yield { block, tradeoff, task, raster, label: `block ${i}, ${width}×${height}` };
  }
}

describe.each(Object.keys(SUBJECTS))('%s', (name) => {
  const { plugin, settings, twin } = SUBJECTS[name];

  test.each([8, 10])('quantises, prices and scales as its twins do at %i bits', (bitDepth) => {
    const bench = new Bench(plugin, { bitDepth, settings });
    const { residual, contexts, coefficients, levels, scaled, counter } = bench;
    const state = () =>
      String(bench.heap.bytes.subarray(contexts.estimates.byteOffset).subarray(0, contexts.byteCount));
    let coded = 0;
    for (const { block, tradeoff, task, raster, label } of blocksOf(bench, seeded(bitDepth))) {
      const area = block.width * block.height;
      levels.values.fill(7);
      scaled.values.fill(7);
      const cost = residual.quantise(block, coefficients, levels, tradeoff);
      const expected = twin(task);
      expect(String(levels.values.subarray(0, levels.count)), label).toBe(String(expected.levels));
      expect(levels.values.subarray(levels.count, area).some(Boolean), label).toBe(false);
      expect(Math.abs(cost - expected.cost), label).toBeLessThanOrEqual(1e-9 * Math.abs(cost));
      if (levels.count === 0) continue;
      coded++;
      residual.finish?.(block, coefficients, levels, tradeoff);
      const chosen = Array.from(levels.values.subarray(0, levels.count));

      residual.scale(block, levels, scaled);
      expect(String(scaled.values.subarray(0, area)), label).toBe(String(scale(chosen, raster, area, task.step)));

      const read = bench.read(block, bench.write(block));
      expect(`${read.count}: ${read.values}`, label).toBe(`${chosen.length}: ${levels.values.subarray(0, area)}`);
      expect(String(levels.values.subarray(0, levels.count)), label).toBe(String(chosen));

      contexts.save(bench.store);
      const priced = [residual.price(block, levels) + contexts.countListedBins(), state()];
      contexts.restore(bench.store);
      const bits = bench.write(block).reduce((sum, [context, value]) => {
        if (context < 0) return sum - context;
        counter.bin(context, value);
        return sum + counter.take();
      }, 0);
      expect(priced, label).toEqual([bits, state()]);
    }
    expect(coded).toBeGreaterThan(25);
    bench.heap.release();
  });
});
