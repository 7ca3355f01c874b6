// An option that changes nothing is a fault. Each value of each built-in option is tried against the default.
// Decoded samples are compared. A stream's bytes would differ even if only its description or its NAL types did.
import { join } from 'node:path';
import { defineReferenceLines } from 'intralab/plugin';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { cropPicture } from '../../core/codec/stream/crop.js';
import { createPicture } from '../../core/picture/picture.js';
import { openSource } from '../../core/picture/source.js';
import { kindInfo } from '../../core/plugin/kinds.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { Project } from '../experiment/project.js';
import { constantModel } from '../network/constant-model.js';
import { filterModel, SMOOTHING } from '../network/models.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';
import { longTest } from '../support/long.js';

const VVC = { base: 'vvc', effort: 'fast' };
/** A shallow tree keeps the search short. */
const SHALLOW = { luma: { maxDepth: 1 }, chroma: { maxDepth: 1 } };
const ON_VVC = { codec: { ...VVC, partitioner: { use: 'qtmt', ...SHALLOW } } };
const IN_QTMT = { codec: VVC, options: SHALLOW };
const WITH_STRIPS = { ...ON_VVC.codec, effort: 'standard' };
const CODEWORDS = [[4, 12, 16, 24, 24, 24, 24, 16, 16, 16, 16, 16, 12, 12, 8, 4]];

/** Values for the options whose schema does not list them, and what an option needs around it to matter. */
const SPECIAL = {
  'angular.modesBySize': { values: [{ 4: 9 }] },
  'angular.wideAngles': { options: { directions: 65 }, codec: { partitioner: 'multi-type' } },
  'bdpcm.maxSize': { values: [4] },
  'bdpcm.minQp': { values: [40] },
  'block-copy.candidates': { values: [1] },
  'cclm.verticalCollocated': ON_VVC,
  'chroma-scaling.codewords': { values: CODEWORDS },
  'chroma-scaling.offset': { values: [-4, 7] },
  'dimd.directions': { values: [1] },
  'edge-slope.c': { values: [5] },
  'edge-slope.tableSize': { values: [4] },
  'edge-slope.threshold': { values: [300] },
  'fixed.value': { values: [0] },
  'learned-filter.model': {
    get values() {
      return [new Project({ 'a.model': filterModel(SMOOTHING) }).path('a.model')];
    },
  },
  'learned-predictor.model': {
    get values() {
      return [new Project({ 'a.model': constantModel(159, Array(64).fill(0)) }).path('a.model')];
    },
  },
  'lfnst.wideAngles': ON_VVC,
  'long-deblocking.betaOffsets': { values: [[6, 6, 6]] },
  'long-deblocking.tcOffsets': { values: [[6, 6, 6]] },
  'luma-mapping.codewords': { values: CODEWORDS },
  'mts.strips': { codec: WITH_STRIPS },
  'multi.weights': { values: [[1, 1, 1, 1]], options: { combine: 'blend' } },
  // Only the steepest directions read past a line's range, and a blend reads every line of every block.
  'multi.extend': { options: { combine: 'blend' } },
  'multi.share': { values: [16] },
  'multi.lines': { values: [2, 4] },
  'multi-type.maxDepth': { values: [0, 1, 3] },
  'neighbour.value': { values: [0], options: { outer: 'fixed' } },
  'palette.minQp': { values: [28] },
  'qtmt.chroma': { ...IN_QTMT, values: [{ maxDepth: 0 }] },
  'qtmt.ctuSize': IN_QTMT,
  'qtmt.learnedPruning': { ...IN_QTMT, values: [{}] },
  'qtmt.luma': { ...IN_QTMT, values: [{ maxDepth: 0 }] },
  'qtmt.maxTransformSize': IN_QTMT,
  'qtmt.minSize': { ...IN_QTMT, values: [8] },
  'qtmt.separateChroma': IN_QTMT,
  'qtmt.subPartitions': { ...IN_QTMT, codec: WITH_STRIPS },
  'quadtree.transformDepth': { values: [0] },
  'ranked.count': { values: [6] },
  'reverse.value': { values: [0], options: { outer: 'fixed' } },
  'sgpm.candidates': { values: [4] },
  'template-fusion.range': { values: [4] },
  'timd.modes': { values: [1] },
  'vvc.chromaQpOffsets': { ...ON_VVC, values: [[3, 3, 3]] },
  // biome-ignore format: a table
  'vvc.chromaQpTables': { ...ON_VVC, values: [[[[10, 10], [40, 30]]]] },
  'vvc-intra.modesBySize': { ...ON_VVC, values: [{ 8: 9 }] },
  'vvc-intra.pdpc': ON_VVC,
  'vvc-intra.wideAngles': ON_VVC,
  'vvc-skip.maxSize': { ...ON_VVC, values: [4, 8] },
  'vvc-skip.minQp': { ...ON_VVC, values: [28, 52] },
  'vvc-skip.regularLevels': ON_VVC,
  'vvc-skip.wideSearch': { ...ON_VVC, values: [true] },
};

const format = formatOf(136, 72);
const photograph = await openSource(join(import.meta.dirname, '../../experiments/pictures/coffee.png'));
/** Only a smooth picture gets the largest blocks. */
const ramp = createPicture(format);
for (const { samples, width } of ramp.planes) samples.set(samples.map((_, i) => 40 + (i % width) + i / width));
const pictures = [patchwork(format, 3), cropPicture(await photograph.read(0), format), ramp];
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

const samplesOf = (codec, some = pictures, registry = builtIns) =>
  rawBytes(encodeAll(codec, format, 24, some, registry).reconstructions, 8);

/** Many options share the codec that they are tried against. */
const defaults = new Map();

function expectEffect(byDefault, changed) {
  const differs = pictures.some((picture, index) => {
    const key = JSON.stringify([byDefault, index]);
    if (!defaults.has(key)) defaults.set(key, samplesOf(byDefault, [picture]));
    return !samplesOf(changed, [picture]).equals(defaults.get(key));
  });
  expect(differs, JSON.stringify(changed)).toBe(true);
}

function tryOption(label, definition, key, schema) {
  const { values = schema.enum ?? [true, false], options, codec } = SPECIAL[label] ?? {};
  const others = values.filter((value) => value !== schema.default);
  expect(others.length).toBeGreaterThan(0);
  for (const value of others) {
    expectEffect(codecWith(definition, options, codec), codecWith(definition, { ...options, [key]: value }, codec));
  }
}

const isSlow = ([label]) => SPECIAL[label]?.codec?.base === 'vvc';
/** These change only the bits. Each has a test of its own. */
const BITS_ONLY = ['sao.contexts', 'mixed.predictSigns'];
const changesSamples = cases.filter(([label]) => !BITS_ONLY.includes(label));
test.each(changesSamples.filter((one) => !isSlow(one)))('%s changes the coded pictures', tryOption);
longTest.each(changesSamples.filter(isSlow))('%s changes the coded pictures', tryOption);

test('sao.contexts changes what the offsets cost', async () => {
  const bitsWith = async (contexts) => {
    const { stream } = encodeAll({ loopFilters: [{ use: 'sao', contexts }] }, format, 24, [pictures[0]]);
    return (await decodeAll(stream, { trace: 'usage' }))[0].usage.sao.bits;
  };
  expect(await bitsWith('vvc')).not.toBe(await bitsWith('hevc'));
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
  const labelled = (hevc) => samplesOf({ referenceLines: { use: 'label', hevc } }, pictures, registry);
  expect(labelled(false).equals(labelled(true))).toBe(true);
});
