import { expect, test } from 'vitest';
import { definePredictor, PREDICTORS } from '../../core/plugin/index.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { encodeAll, formatOf } from '../support/codec.js';

async function encodeWith(create, predictors) {
  const registry = await loadPlugins();
  const definition = definePredictor({ name: 'mine', version: '1', description: 'for a test', create });
  registry.add({ definition, file: 'mine.ts', builtIn: false });
  return encodeAll({ predictors }, formatOf(96, 64), 27, undefined, registry).coded[0].bytes;
}

test('a replacement is signalled as the predictor that it replaces', async () => {
  const used = new Set();
  const create = ({ resolve }) =>
    resolve(PREDICTORS).map((replaces) => ({
      replaces,
      modes: replaces.modes,
      predict(...args) {
        used.add(replaces);
        replaces.predict(...args);
      },
    }));
  const predictors = ['planar', 'dc', { use: 'angular', likelyModes: 6, modesBySize: { 4: 9 } }, 'edge-slope'];
  expect(await encodeWith(create, [...predictors, 'mine'])).toEqual(await encodeWith(create, predictors));
  expect(used.size).toBe(predictors.length);
});

test.each([
  ['weight must be a whole number from 0 to 64, not 0.5', (kernels, _block, out) => kernels.blend(out, out, 0.5, 16)],
  ['weight must be a whole number from 0 to 64, not 65', (kernels, _block, out) => kernels.blend(out, out, 65, 16)],
  ['there is no reference line at distance 1.5', (_kernels, block) => block.line(1.5)],
  ['there is no reference line at distance 4', (_kernels, block) => block.line(4)],
])('a misused service says: %s', async (message, misuse) => {
  const create = ({ kernels }) => ({
    modes: [{ name: 'bad' }],
    predict: (_mode, block, _line, out) => misuse(kernels, block, out),
  });
  await expect(encodeWith(create, ['dc', 'mine'])).rejects.toThrow(message);
});
