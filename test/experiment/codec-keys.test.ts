// From what an experiment says to each variant's codec.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseCodec } from '../../core/codec/config.js';
import { assignment, ExperimentDocument } from '../../core/experiment/file/document.js';
import { patchKeys } from '../../core/experiment/file/schema.js';
import { expandVariants } from '../../core/experiment/file/variants.js';
import { OwnCodecs } from '../../core/experiment/plan/own-codecs.js';
import { prepare } from '../../dist/core/experiment/run.js';
import { builtIns } from '../support/codec.js';
import { Project } from './project.js';

/** Each variant's summary by its name. */
async function resolved(data, ...sets) {
  const layer = { label: 'e.json5', folder: '.', data };
  const { variants } = expandVariants(new ExperimentDocument([layer, ...sets.map(assignment)], layer));
  const codecs = await OwnCodecs.load({ specifiers: [], folder: '.' }, variants);
  return Object.fromEntries([...variants].map(([name, spec]) => [name, codecs.resolve(spec, []).summary]));
}

const names = (list) => list.map(({ use }) => use);

test('every list can be added to and taken from, and a variant knows where it departs from its base', async () => {
  const { anchor, more, fewer, off } = await resolved({
    variants: {
      more: { addTransforms: [{ use: 'mts', strips: false }], addLoopFilters: ['alf'] },
      fewer: { from: 'more', removeLoopFilters: ['deblocking', 'sao'], removeTransforms: ['transform-skip'] },
      off: { sao: false, effort: 'fast', partitioner: { maxSize: 32 } },
    },
  });
  expect(names(more.codec.transforms)).toEqual(['dct', 'transform-skip', 'mts']);
  expect(names(more.codec.loopFilters)).toEqual(['deblocking', 'sao', 'alf']);
  expect(fewer.codec).toMatchObject({ transforms: [{ use: 'dct' }, { strips: false }], loopFilters: [{ use: 'alf' }] });
  expect([anchor, more, off].map(({ departures }) => departures)).toEqual([[], ['mts', 'alf'], ['quadtree', 'sao']]);
  await expect(resolved({ anchor: { removeLoopFilters: ['soa'] } })).rejects.toThrow(
    'anchor.removeLoopFilters: "soa" is not among the loopFilters',
  );
});

test('a sweep and --set reach an option in any list', async () => {
  const variants = await resolved(
    { anchor: { addTransforms: ['mts'] }, sweep: { 'transforms.mts.selection': ['explicit', 'implicit'] } },
    'anchor.transforms.mts.strips=false',
    'anchor.loopFilters.sao.contexts=vvc',
  );
  expect(variants['transforms.mts.selection=implicit'].codec).toMatchObject({
    transforms: [{ use: 'dct' }, { use: 'transform-skip' }, { use: 'mts', selection: 'implicit', strips: false }],
    loopFilters: [{ use: 'deblocking' }, { use: 'sao', contexts: 'vvc' }],
  });
});

test('a change of base alone brings all its defaults, in a variant or in the anchor', async () => {
  const variants = { next: { base: 'vvc' }, less: { from: 'next', removeLoopFilters: ['alf'] } };
  const { anchor, next, less } = await resolved({ anchor: { effort: 'fast', padder: 'fixed' }, variants });
  expect(anchor.codec).toMatchObject({ base: { use: 'hevc' }, residual: { use: 'levels' } });
  expect(next.codec).toEqual(parseCodec({ base: 'vvc', effort: 'fast', padder: 'fixed' }, builtIns));
  expect(next.codec).toMatchObject({ partitioner: { use: 'qtmt' }, residual: { use: 'dependent' } });
  expect(less.codec.loopFilters).toEqual(next.codec.loopFilters.slice(0, -1));

  const moved = await resolved(
    { anchor: { removePredictors: ['mip'] }, variants: { plain: { rdoq: false } } },
    'anchor.base=vvc',
  );
  expect(names(moved.anchor.codec.predictors)).toEqual(['vvc-intra', 'cclm']);
  expect(moved.plain.codec.residual).toEqual({ use: 'vvc-levels' });
  const { back } = await resolved({ anchor: { base: 'vvc' }, variants: { back: { base: 'hevc' } } });
  expect(back.codec).toEqual(parseCodec({}, builtIns));
});

test("the highest QP is that of each variant's base", async () => {
  const plan = (anchor, qps) => {
    const project = new Project({ 'e.json5': { inputs: ['pictures/a.y4m'], anchor, qps } });
    return prepare(project.path('e.json5'), { cache: project.path('.intralab') });
  };
  expect((await plan({ base: 'vvc' }, [52, 63])).design.variants[0].qps).toEqual([52, 63]);
  await expect(plan({ base: 'vvc' }, [64])).rejects.toThrow('qps: QP 64 is outside 0 to 63');
  await expect(plan({}, [52])).rejects.toThrow('QP 52 is outside 0 to 51, the range of base "hevc"');
});

test('a value is taken as it is plainly meant, and refused if that is unclear', async () => {
  const written = (effort, sao, ctusPerSlice, size, strips) => ({
    anchor: {
      effort,
      sao,
      ctusPerSlice,
      partitioner: { use: 'uniform', size },
      addTransforms: [{ use: 'mts', strips }],
    },
  });
  expect(await resolved(written('Fast', 'false', '4', '16', 'FALSE'))).toEqual(
    await resolved(written('fast', false, 4, 16, false)),
  );
  await expect(resolved(written('fast', 'no', 4, 16, false))).rejects.toThrow('sao: ');
  await expect(resolved(written('fast', false, '4.5', 16, false))).rejects.toThrow('ctusPerSlice: ');
});

test('docs/experiments.md has a row for every key of a codec', async () => {
  const page = readFileSync(new URL('../../docs/experiments.md', import.meta.url), 'utf8');
  const [, section] = /^## The codec's keys$(.*?)^## /ms.exec(page);
  const listed = [...section.matchAll(/^\|([^|]*)\|/gm)].flatMap(([, cell]) => cell.match(/(?<=`)\w+(?=`)/g) ?? []);
  const { anchor } = await resolved({});
  expect(listed.sort()).toEqual([...Object.keys(anchor.codec), ...Object.keys(patchKeys)].sort());
});
