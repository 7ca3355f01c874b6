// Weights are part of a stream's identity, and of a job's.
import { renameSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { definePadder, MODELS } from 'intralab/plugin';
import { expect, test } from 'vitest';
import { dependencies } from '../../core/experiment/plan/imports.js';
import { packModel, unpackModel } from '../../core/network/file.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { Project } from '../experiment/project.js';
import { decodeAll, encodeAll, formatOf, withPlugins } from '../support/codec.js';
import { longTest } from '../support/long.js';
import { seeded } from '../support/random.js';
import { convolution, randomModel } from './models.js';

const weights = (seed, rest = {}) =>
  packModel({ ...randomModel(seeded(seed), [[1, 1, 1]], [convolution(0, 1)]), ...rest });

/** A project, and a stream by a padder that calls `use` with the loader of models. */
async function coded(use, files = { 'a.model': weights(1) }) {
  const project = new Project(files);
  const registry = await withPlugins(
    definePadder({
      name: 'trained',
      version: '1',
      description: 'for a test',
      create({ resolve }) {
        const later = use(resolve(MODELS), project.path('a.model'));
        return {
          pad(line, gaps) {
            if (typeof later === 'function') later();
            for (const { start, end } of gaps.all) line.samples.fill(77, start, end);
          },
        };
      },
    }),
  );
  const { stream } = encodeAll({ padder: 'trained', effort: 'fast' }, formatOf(16, 16), 32, undefined, registry);
  return { project, registry, decode: () => decodeAll(stream, {}, registry) };
}

test('other weights are refused by name, even if they would give the same picture', async () => {
  const { project, registry, decode } = await coded((models, path) => models.load(path));
  expect(await decode()).toHaveLength(1);
  const [made, other] = [1, 2].map((seed) => unpackModel(weights(seed)).digest);

  renameSync(project.path('a.model'), project.path('moved.model'));
  await expect(decode()).rejects.toThrow(/a\.model: there is no such file in .* --model/);
  project.write({ 'a.model': weights(2) });
  await expect(decode()).rejects.toMatchObject({
    name: 'StreamError',
    message: expect.stringMatching(`plugin "trained": model .*a.model: it holds other weights, ${other}.*${made}`),
  });
  registry.modelPlaces.files = [project.path('a.model'), project.path('moved.model')];
  expect(await decode()).toHaveLength(1);
});

test("a decoder needs no model that is only the search's", async () => {
  const given = [];
  const { project, decode } = await coded((models, path) => given.push(models.loadForSearch(path)));
  expect(given.at(-1).output.channels).toBe(1);
  renameSync(project.path('a.model'), project.path('moved.model'));
  expect(await decode()).toHaveLength(1);
  expect(given.at(-1)).toBeUndefined();
});

test.each([
  ['must load its models in create()', (models, path) => () => models.load(path), undefined],
  ['expected a .model file', (models) => models.load('weights'), undefined],
  ['imported for plugin "other"', (models, path) => models.load(path), { 'a.model': weights(1, { plugin: 'other' }) }],
])('refused: %s', (message, use, files) => expect(coded(use, files)).rejects.toThrow(message));

const COMPUTING = `import { defineLoopFilter, MODELS } from 'intralab/plugin';
export default defineLoopFilter({
  name: 'computing', version: '1', description: 'for a test',
  create({ resolve }) {
    resolve(MODELS).load(new URL(['b', 'model'].join('.'), import.meta.url));
    return { apply() {} };
  },
});`;

longTest('an experiment runs again just the jobs whose model changed, however its path is given', async () => {
  const project = new Project({
    'a.model': weights(1),
    'b.model': weights(1),
    'computing.ts': COMPUTING,
    'e.json5': {
      inputs: ['pictures/a.y4m'],
      plugins: ['./computing.ts'],
      anchor: { effort: 'fast' },
      variants: {
        named: { addLoopFilters: [{ use: 'learned-filter', model: 'a.model' }] },
        computed: { addLoopFilters: ['computing'] },
      },
    },
  });
  await project.run();
  expect(await project.cached()).toEqual({ anchor: 4, named: 4, computed: 4 });
  project.write({ 'a.model': weights(2), 'b.model': weights(2) });
  expect(await project.cached()).toEqual({ anchor: 4, named: 0, computed: 0 });
});

test("a path is tried from the experiment's folder", async () => {
  const project = new Project({ 'a.model': weights(1) });
  const codec = { loopFilters: [{ use: 'learned-filter', model: 'a.model' }] };
  const registry = await loadPlugins([], project.root);
  const { stream } = encodeAll(codec, formatOf(16, 16), 32, undefined, registry);
  expect(await decodeAll(stream, {}, registry)).toHaveLength(1);
  await expect(decodeAll(stream)).rejects.toThrow('model a.model: there is no such file');
});

test("a shipped model counts among its plugin's files", () => {
  const plugin = fileURLToPath(new URL('../../dist/plugins/loop-filters/learned-filter/index.js', import.meta.url));
  expect(dependencies([plugin], true).map((path) => basename(path))).toContain('shipped.model');
});
