import { expect, test } from 'vitest';
import { checkPlugin } from '../../core/check/check.js';
import { definePredictor, defineReferenceLines, PREDICTORS } from '../../core/plugin/index.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { encodeAll, formatOf } from '../support/codec.js';
import { longTest } from '../support/long.js';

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

longTest('reference lines can signal a filter of their own', async () => {
  const definition = defineReferenceLines({
    name: 'mine',
    version: '1',
    description: 'for a test',
    create({ kernels }) {
      const copy = kernels.createLineCopier();
      const expected = kernels.createBuffer();
      return {
        choices: ['plain', 'filtered'],
        predict(choice, block, prediction, out) {
          const line = block.line(choice, prediction.direction);
          const own = copy(line);
          for (let i = own.first + 1; choice === 1 && i < own.last; i++) {
            own.samples[i] = (line.samples[i - 1] + line.samples[i + 1] + 1) >> 1;
          }
          prediction.fromOwnLine(own, out);
          prediction.fromLine(choice, expected);
          if (kernels.ssd(out, expected, block.width, block.height) > 0) differing.add(choice);
        },
      };
    },
  });
  const differing = new Set();
  const registry = await loadPlugins();
  registry.add({ definition, file: 'mine.ts', builtIn: false });
  encodeAll({ referenceLines: 'mine' }, formatOf(96, 64), 27, undefined, registry);
  expect([...differing]).toEqual([1]);
  const { fault, notes } = await checkPlugin(registry, definition, { timed: false });
  expect({ fault, notes }).toEqual({ fault: undefined, notes: [] });
});

test.each([
  ['weight must be a whole number from 0 to 64, not 0.5', (kernels, _block, out) => kernels.blend(out, out, 0.5, 16)],
  ['weight must be a whole number from 0 to 64, not 65', (kernels, _block, out) => kernels.blend(out, out, 65, 16)],
  ['there is no reference line at distance 1.5', (_kernels, block) => block.line(1.5)],
  ['there is no reference line at distance 4', (_kernels, block) => block.line(4)],
  [
    'a buffer must come from kernels.createBuffer()',
    (kernels, block) => kernels.dc(block.line(0), false, { samples: new Uint16Array(1024) }),
  ],
  [
    'a buffer of 15 samples is too small',
    (kernels, block) => kernels.planar(block.line(0), false, kernels.createBuffer(15)),
  ],
  ['a line must come from block.line()', (kernels, block, out) => kernels.dc({ ...block.line(0) }, false, out)],
])('a misused service says: %s', async (message, misuse) => {
  const create = ({ kernels }) => ({
    modes: [{ name: 'bad' }],
    predict: (_mode, block, _line, out) => misuse(kernels, block, out),
  });
  await expect(encodeWith(create, ['dc', 'mine'])).rejects.toThrow(message);
});
