import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { bdRate, decode, encode, InputError } from '../../core/index.js';
import { clip, LEAKING_PREDICTOR, Project } from '../experiment/project.js';
import { describeEntryPoint } from './declarations.js';

const built = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const { exports } = JSON.parse(readFileSync(built('package.json'), 'utf8'));
const FAST = { effort: 'fast' };

test('the package has two entry points', () => {
  expect(Object.keys(exports)).toEqual(['.', './plugin', './package.json']);
});

test.each([
  ['.', 'intralab.txt'],
  ['./plugin', 'intralab-plugin.txt'],
])('entry point "%s" is as promised; after a change that breaks no user, run "npm run docs"', async (key, snapshot) => {
  await expect(describeEntryPoint(built(exports[key].types))).toMatchFileSnapshot(snapshot);
});

test('encode gives the bits and the quality that the command line does, and decode its pictures', async () => {
  const codec = { ...FAST, padder: 'fixed', addPredictors: ['edge-slope'] };
  const project = new Project({ 'c.y4m': clip({ frames: 2, width: 37 }), 'codec.json5': codec });
  const { stdout } = await project.cli(
    'encode',
    'c.y4m',
    '-o',
    'c.bin',
    '--qp',
    '30',
    '--codec',
    'codec.json5',
    '--json',
  );
  const { bits, quality } = JSON.parse(stdout);
  const result = await encode(project.path('c.y4m'), { qp: 30, codec });
  expect(JSON.parse(stdout).codec.predictors.map(({ use }) => use)).toEqual(['planar', 'dc', 'angular', 'edge-slope']);
  expect(result.stream).toEqual(readFileSync(project.path('c.bin')));
  expect(result.bits).toBe(bits);
  expect(result.psnr).toEqual({ y: quality.psnr_y, u: quality.psnr_u, v: quality.psnr_v, yuv: quality.psnr_yuv });
  expect(result.decoded.pictures).toHaveLength(2);
  expect(await decode(new Uint8Array(result.stream))).toEqual(result.decoded);
});

test("encode rejects a plugin that tells the decoder something through its module's variables", async () => {
  const project = new Project({ 'leak.ts': LEAKING_PREDICTOR });
  const options = { qp: 27, plugins: [project.path('leak.ts')], codec: { predictors: ['dc', 'leak'] } };
  await expect(encode(project.path('pictures/a.y4m'), options)).rejects.toThrow('the decoder disagrees');
});

const grey = {
  format: { width: 24, height: 16, chroma: '400', bitDepth: 10, frameRate: [30, 1], fullRange: true, matrix: 'bt709' },
  pictures: [{ planes: [{ width: 24, height: 16, samples: new Uint16Array(384).map((_, i) => (i * i) % 1024) }] }],
};

test('encode takes samples from memory, and its points make a curve for bdRate', async () => {
  const results = await Promise.all([22, 27, 32, 37].map((qp) => encode(grey, { qp, codec: FAST })));
  expect(results[0].decoded.format).toEqual(grey.format);
  expect(Object.keys(results[0].psnr)).toEqual(['y']);
  const curve = (scale) => results.map(({ bits, psnr }) => ({ rate: scale * bits, quality: psnr.y }));
  expect(bdRate(curve(1), curve(0.9)).value).toBeCloseTo(-10, 9);
});

test.each([
  [() => encode('absent.png', { qp: 30 }), 'absent.png: no such file'],
  [() => encode(grey, { qp: 52 }), 'QP 52'],
  [() => encode(grey, { qp: 30, codec: { pader: 'fixed' } }), 'Did you mean "padder"?'],
  [() => encode({ ...grey, pictures: [] }, { qp: 30 }), 'no pictures'],
  [() => decode('stream.bin'), 'Uint8Array'],
  [async () => decode((await encode(grey, { qp: 30 })).stream.subarray(0, -20)), /cut short|damaged/],
])('bad input rejects with an InputError (%#)', async (call, message) => {
  await expect(call()).rejects.toThrow(InputError);
  await expect(call()).rejects.toThrow(message);
});
