import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openSource } from '../../core/picture/source.js';
import {
  decodeAll,
  encodeAll,
  ffmpegDecode,
  formatOf,
  patchwork,
  rawBytes,
  runFfmpeg,
  visibleBytes,
} from '../support/codec.js';
import { longTest } from '../support/long.js';
import { testIf } from '../support/needs.js';

async function expectConformance(codec, format, qp, pictures) {
  const { stream, reconstructions, conforms, bits } = encodeAll(codec, format, qp, pictures);
  const expected = rawBytes(reconstructions, format.bitDepth);
  // This ffmpeg gives 8-bit grey a palette as a second plane, and looks for its MD5 too.
  const { stdout, stderr } = ffmpegDecode(stream, format.chroma !== '400' || format.bitDepth > 8);
  expect({ conforms, stderr }).toEqual({ conforms: true, stderr: '' });
  expect(visibleBytes(stdout, format, pictures.length).equals(expected)).toBe(true);
  const decoded = await decodeAll(stream);
  expect(
    rawBytes(
      decoded.map(({ picture }) => picture),
      format.bitDepth,
    ).equals(expected),
  ).toBe(true);
  expect(decoded.reduce((sum, picture) => sum + picture.bits, 0)).toBe(bits);
  expect(decoded[0].format).toEqual(format);
}

const quadtree = (options) => ({ partitioner: { use: 'quadtree', ...options } });
const plain = formatOf(136, 72);

describe('ffmpeg and our decoder both give the reconstruction', () => {
  test.each([
    ['defaults', {}, plain, 27],
    ['QP 0', {}, plain, 0],
    ['QP 51', {}, plain, 51],
    ['10 bits', {}, formatOf(136, 72, { bitDepth: 10 }), 30],
    ['10 bits at QP 0', {}, formatOf(72, 40, { bitDepth: 10 }), 0],
    ['10 bits at QP 51', {}, formatOf(72, 40, { bitDepth: 10 }), 51],
    ['an odd size', {}, formatOf(101, 67), 24],
    ['an even size off the grid', {}, formatOf(70, 34), 35],
    ['one sample', {}, formatOf(1, 1), 22],
    ['4:4:4', {}, formatOf(99, 69, { chroma: '444' }), 26],
    ['4:4:4 at 10 bits', { effort: 'thorough' }, formatOf(96, 64, { chroma: '444', bitDepth: 10 }), 40],
    ['4:0:0', {}, formatOf(99, 69, { chroma: '400' }), 26],
    ['4:0:0 at 10 bits', {}, formatOf(96, 64, { chroma: '400', bitDepth: 10 }), 33],
    [
      'frame rate, range and matrix',
      {},
      formatOf(32, 32, { frameRate: [30000, 1001], fullRange: true, matrix: 'bt601' }),
      30,
    ],
    ['one unit a slice', { ctusPerSlice: 1 }, formatOf(136, 136), 32],
    ['slices that start mid-row', { ctusPerSlice: 8, ...quadtree({ maxSize: 16 }) }, plain, 29],
    ['no RDOQ', { rdoq: false }, plain, 27],
    ['no sign hiding', { signHiding: false }, plain, 27],
    ['no transform skip', { transformSkip: false }, plain, 27],
    ['no deblocking', { deblocking: false }, plain, 37],
    ['no SAO', { sao: false }, plain, 37],
    ['no loop filter, with slices', { sao: false, deblocking: false, ctusPerSlice: 2 }, plain, 37],
    ['no transform tree', quadtree({ transformDepth: 0 }), plain, 27],
    ['a deep transform tree', { effort: 'thorough', ...quadtree({ transformDepth: 4, minSize: 32 }) }, plain, 27],
    ['small transforms only', quadtree({ maxSize: 32, minSize: 16, maxTransformSize: 8 }), plain, 27],
    ['predictors in another order', { predictors: ['angular', 'dc', 'planar'] }, plain, 27],
    ['fast', { effort: 'fast' }, plain, 27],
    ['thorough', { effort: 'thorough' }, plain, 38],
  ])('%s', (_name, codec, format, qp) =>
    expectConformance(codec, format, qp, [patchwork(format, 1), patchwork(format, 2)]),
  );

  longTest('every QP', async () => {
    const format = formatOf(48, 32);
    for (let qp = 0; qp <= 51; qp++) await expectConformance({ effort: 'fast' }, format, qp, [patchwork(format, qp)]);
  });

  const corpus = process.env.INTRALAB_CORPUS;
  const kodak = corpus ? readdirSync(join(corpus, 'kodak')) : [];
  testIf(corpus, 'INTRALAB_CORPUS').each(corpus ? kodak : ['the Kodak set'])('%s at four QPs', async (name) => {
    const source = await openSource(join(corpus, 'kodak', name), {});
    const picture = await source.read(0);
    await source.close();
    for (const qp of [22, 27, 32, 37]) await expectConformance({}, source.format, qp, [picture]);
  });
});

test('a standard decoder shows nothing of a stream that is not HEVC', () => {
  const { stream, conforms } = encodeAll({ padder: 'fixed' }, plain, 30);
  const { status, stdout } = ffmpegDecode(stream);
  expect({ conforms, failed: status !== 0, shown: stdout.length }).toEqual({ conforms: false, failed: true, shown: 0 });
});

describe("another encoder's streams", () => {
  const format = formatOf(128, 72);
  const raw = rawBytes(
    [1, 1, 1, 2].map((seed) => patchwork(format, seed)),
    8,
  );
  const x265 = (parameters) => {
    const input = ['-f', 'rawvideo', '-s', '128x72', '-i', '-'];
    const fixed = 'log-level=none:pools=none:frame-threads=1';
    return runFfmpeg([...input, '-c:v', 'libx265', '-x265-params', `${fixed}:${parameters}`, '-f', 'hevc', '-'], raw)
      .stdout;
  };

  test('decode as in ffmpeg when they use only what we have', async () => {
    const stream = x265('keyint=1:qp=30:wpp=0:tskip=1:tu-intra-depth=3:hash=1');
    const pictures = (await decodeAll(stream)).map(({ picture }) => picture);
    expect(pictures).toHaveLength(4);
    expect(rawBytes(pictures, 8).equals(ffmpegDecode(stream).stdout)).toBe(true);
  });

  test.each([
    ['qp=30:wpp=0', /lacks: inter frames/],
    ['crf=28', /QP changes within a picture; inter frames/],
    ['keyint=1:qp=30:wpp=0:scaling-list=default', /lacks: scaling lists$/],
    ['keyint=1:qp=30:wpp=0:deblock=2,2', /lacks: deblocking offsets$/],
  ])('are refused by name with %s', (parameters, message) =>
    expect(decodeAll(x265(parameters))).rejects.toThrow(message),
  );
});
