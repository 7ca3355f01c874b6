// What was coded with the release: the anchor under each of its keys, and the plugins of this folder.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { encode } from 'intralab';
import { clipOf, hevcSlices, md5 } from './clips.mjs';

export const EFFORTS = ['fast', 'standard', 'thorough'];

const FORMATS = ['420', '444', '400'].flatMap((chroma) => [8, 10].map((bitDepth) => ({ chroma, bitDepth })));

const quadtree = (options) => ({ partitioner: { use: 'quadtree', ...options } });

const KEYS = [
  { rdoq: false },
  { signHiding: false },
  { rdoq: false, signHiding: false },
  { transformSkip: false },
  { deblocking: false },
  { sao: false },
  { ctusPerSlice: 1 },
  { ctusPerSlice: 4 },
  quadtree({ maxSize: 16 }),
  quadtree({ maxSize: 32 }),
  quadtree({ minSize: 16 }),
  quadtree({ minSize: 64 }),
  quadtree({ maxTransformSize: 4 }),
  quadtree({ maxTransformSize: 16 }),
  quadtree({ transformDepth: 0 }),
  quadtree({ transformDepth: 4 }),
];

const ANCHOR_CASES = [
  ...FORMATS.flatMap((format) => [
    { picture: 'badge', format, qp: 22 },
    { picture: 'cup', format, qp: 30 },
    { picture: 'badge', format, qp: 37 },
  ]),
  { picture: 'cup', format: { bitDepth: 10, width: 72, height: 40 }, qp: 0 },
  { picture: 'badge', format: { width: 101, height: 67 }, qp: 51 },
  ...KEYS.flatMap((keys) => [
    { picture: 'badge', format: {}, qp: 27, keys },
    { picture: 'cup', format: { chroma: '444', bitDepth: 10, width: 72 }, qp: 32, keys },
  ]),
];

/** The size and MD5 of the anchor's slices in each case. Headers are left out, since they may gain fields. */
export async function anchorSlices(effort) {
  const results = {};
  for (const { picture, format, qp, keys } of ANCHOR_CASES) {
    const { stream } = await encode(clipOf(picture, format), { qp, codec: { effort, ...keys } });
    const slices = Buffer.concat(hevcSlices(stream));
    const name = JSON.stringify({ picture, ...format, qp, ...keys }).replaceAll('"', '');
    results[name] = `${slices.length} ${md5(slices)}`;
  }
  return results;
}

const PLUGIN_FOLDER = fileURLToPath(new URL('plugins/', import.meta.url));
export const PLUGINS = readdirSync(PLUGIN_FOLDER).map((file) => PLUGIN_FOLDER + file);

const adding = (...predictors) => ({ predictors: ['planar', 'dc', 'angular', ...predictors] });

export const TOGETHER = {
  ...adding('released-listed', 'released-leaning', 'released-border-match', 'released-injected'),
  padder: 'released-mirror',
  referenceLines: 'released-lines',
  partitioner: 'released-strips',
};

export const AS_HEVC = {
  predictors: ['planar', 'released-hevc-dc', 'angular'],
  padder: 'released-hevc-padder',
  referenceLines: 'released-hevc-lines',
  partitioner: 'released-hevc-tree',
};

const PLUGIN_CASES = {
  'border-match': { codec: adding({ use: 'released-border-match', largest: 32 }) },
  leaning: { codec: adding('released-leaning') },
  injected: { codec: adding({ use: 'released-injected', weight: 16 }) },
  listed: { codec: adding('released-listed') },
  lines: { codec: { referenceLines: 'released-lines' } },
  mirror: { codec: { padder: 'released-mirror', ctusPerSlice: 2 } },
  strips: { codec: { partitioner: 'released-strips' } },
  'strips-two-trees': { codec: { partitioner: { use: 'released-strips', separateChroma: true } } },
  together: { codec: { ...TOGETHER, ctusPerSlice: 7 }, format: { width: 101, height: 67 } },
  'together-444-10-bit': { codec: TOGETHER, format: { chroma: '444', bitDepth: 10, width: 72, height: 40 } },
  'together-400-plain': {
    codec: { ...TOGETHER, rdoq: false, signHiding: false, transformSkip: false, deblocking: false, sao: false },
    format: { chroma: '400', width: 72, height: 40 },
  },
  'with-built-ins': {
    codec: {
      ...adding('released-border-match', 'pdpc', 'cross-component', 'template', 'released-injected'),
      padder: 'released-mirror',
      referenceLines: 'multi',
      partitioner: 'multi-type',
    },
    format: { width: 72, height: 40 },
  },
  'as-hevc': { codec: AS_HEVC },
  'as-hevc-with-mirror': { codec: { ...AS_HEVC, padder: 'released-mirror' } },
};

export const PLUGIN_CASE_NAMES = Object.keys(PLUGIN_CASES);

export function encodePluginCase(name) {
  const { codec, format } = PLUGIN_CASES[name];
  return encode(clipOf('badge', format), { qp: 30, codec, plugins: PLUGINS });
}
