// An option that changes nothing is a fault. Each value of each built-in option is tried against the default.
// Decoded samples are compared. A stream's bytes would differ even if only its description or its NAL types did.
import { join } from 'node:path';
import { defineReferenceLines } from 'intralab/plugin';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { cropPicture } from '../../core/codec/stream/crop.js';
import { openSource } from '../../core/picture/source.js';
import { kindInfo } from '../../core/plugin/kinds.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { builtIns, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';

/** Values for the options whose schema does not list them, and what an option needs around it to matter. */
const SPECIAL = {
  'angular.modesBySize': { values: [{ 4: 9 }] },
  'angular.wideAngles': { options: { directions: 65 }, codec: { partitioner: 'multi-type' } },
  'edge-slope.c': { values: [5] },
  'edge-slope.tableSize': { values: [4] },
  'edge-slope.threshold': { values: [300] },
  'fixed.value': { values: [0] },
  'multi.weights': { values: [[1, 1, 1, 1]], options: { combine: 'blend' } },
  // Only the steepest directions read past a line's range, and a blend reads every line of every block.
  'multi.extend': { options: { combine: 'blend' } },
  'multi.share': { values: [16] },
  'multi.lines': { values: [2, 4] },
  'multi-type.maxDepth': { values: [0, 1, 3] },
  'neighbour.value': { values: [0], options: { outer: 'fixed' } },
  'quadtree.transformDepth': { values: [0] },
  'reverse.value': { values: [0], options: { outer: 'fixed' } },
};

const format = formatOf(136, 72);
const photograph = await openSource(join(import.meta.dirname, '../../experiments/pictures/coffee.png'));
const pictures = [patchwork(format, 3), cropPicture(await photograph.read(0), format)];
await photograph.close();

function codecWith({ kind, name }, options, rest) {
  const choice = { use: name, ...options };
  const { key, list } = kindInfo(kind);
  const base = typeof rest?.base === 'string' ? rest.base : undefined;
  const others = list && (rest?.[key] ?? builtIns.base(base).defaults({ rdoq: true })[key]);
  const place = others?.findIndex((other) => (other.use ?? other) === name);
  return { ...rest, [key]: list ? others.toSpliced(place < 0 ? others.length : place, 1, choice) : choice };
}

const cases = builtIns
  .all()
  .flatMap(({ definition }) =>
    Object.entries(z.toJSONSchema(definition.options, { io: 'input' }).properties).map(([key, schema]) => [
      `${definition.name}.${key}`,
      definition,
      key,
      schema,
    ]),
  );

const samplesOf = (codec, registry = builtIns) =>
  rawBytes(encodeAll(codec, format, 24, pictures, registry).reconstructions, 8);

/** Many options share the codec that they are tried against. */
const defaults = new Map();

function expectEffect(byDefault, changed) {
  const key = JSON.stringify(byDefault);
  if (!defaults.has(key)) defaults.set(key, samplesOf(byDefault));
  expect(samplesOf(changed).equals(defaults.get(key)), JSON.stringify(changed)).toBe(false);
}

test.each(cases)('%s changes the coded pictures', (label, definition, key, schema) => {
  const { values = schema.enum ?? [true, false], options, codec } = SPECIAL[label] ?? {};
  const others = values.filter((value) => value !== schema.default);
  expect(others.length).toBeGreaterThan(0);
  for (const value of others) {
    expectEffect(codecWith(definition, options, codec), codecWith(definition, { ...options, [key]: value }, codec));
  }
});

test.each([
  { effort: 'fast' },
  { effort: 'thorough' },
  { ctusPerSlice: 2 },
  { rdoq: false },
  { signHiding: false },
  { transformSkip: false },
  { deblocking: false },
  { sao: false },
])('%j changes the coded pictures', (codec) => expectEffect({}, codec));

test('an option that only changes how the stream is labelled would be caught', async () => {
  const registry = await loadPlugins();
  const definition = defineReferenceLines({
    name: 'label',
    version: '1',
    description: 'for a test',
    options: z.object({ hevc: z.boolean() }),
    create: ({ options }) => options,
  });
  registry.add({ definition, file: 'label.ts', builtIn: false });
  const labelled = (hevc) => samplesOf({ referenceLines: { use: 'label', hevc } }, registry);
  expect(labelled(false).equals(labelled(true))).toBe(true);
});
