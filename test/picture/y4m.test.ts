import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { createPicture } from '../../core/picture/picture.js';
import { readSequence } from '../../core/picture/sequence.js';
import { openSource } from '../../core/picture/source.js';
import { y4mFrame, y4mHeader } from '../../core/picture/y4m.js';
import { drain, ffmpeg, flatten, pack, readAll, samples, scratch, y4m } from './files.js';

const file = scratch();
const read = (bytes, options = {}) => readAll(file('clip.y4m', bytes), options);
const frames = [samples(12, 1), samples(12, 2)];

describe('headers', () => {
  test.each([
    'W4 H2',
    'W4 H2 F25:1 Ip A1:1 C420',
    'C420mpeg2 A0:0 H2 W4',
    'W4  H2 C420paldv ',
    'W4 H2 C420JPEG F0:0\r',
    `W4 H2 XNOTE=${'a'.repeat(5000)} Znew`,
  ])('%#: any tag order and spelling reads the same', async (tags) => {
    const format = { width: 4, height: 2, chroma: '420', bitDepth: 8, frameRate: [25, 1], fullRange: false };
    expect(await read(y4m(tags, frames))).toEqual({
      format: { ...format, matrix: 'unspecified' },
      notices: [],
      frames,
    });
  });

  test.each([
    ['W3 H3', '420', 8, 17],
    ['W1 H1', '420', 8, 3],
    ['W3 H2 C444', '444', 8, 18],
    ['W3 H2 Cmono', '400', 8, 6],
    ['W3 H2 Cmono10', '400', 10, 6],
    ['W4 H2 C420p10', '420', 10, 12],
    ['W4 H2 XYSCSS=444P10', '444', 10, 24],
  ])('%s is read as it is', async (tags, chroma, bitDepth, count) => {
    const stored = [samples(count, 3, bitDepth), samples(count, 9, bitDepth)];
    expect(await read(y4m(tags, stored, bitDepth))).toMatchObject({ format: { chroma, bitDepth }, frames: stored });
  });

  test("the header's range wins over the option, with a notice", async () => {
    const result = await read(y4m('W4 H2 F30000:1001 It XCOLORRANGE=FULL', frames), { range: 'limited' });
    expect(result.format).toMatchObject({ fullRange: true, frameRate: [30000, 1001] });
    expect(result.notices).toEqual([expect.stringMatching(/says full range/), expect.stringMatching(/interlaced/)]);
    const untagged = await read(y4m('W4 H2', frames), { range: 'full', matrix: 'bt601' });
    expect(untagged).toMatchObject({ format: { fullRange: true, matrix: 'bt601' }, frames });
  });

  test('frames with parameters of any length are found in any order', async () => {
    const stored = [0, 1, 2, 3, 4].map((seed) => samples(12, seed));
    const lines = ['FRAME\n', 'FRAME Ip\n', 'FRAME It\n', `FRAME X${'a'.repeat(200)}\n`, 'FRAME\n'];
    const source = await openSource(
      file(
        'lines.y4m',
        y4m('W4 H2', stored, 8, (i) => lines[i]),
      ),
    );
    expect(source.frameCount).toBe(5);
    for (const index of [4, 2, 0, 3, 1]) expect(flatten(await source.read(index))).toEqual(stored[index]);
    await expect(source.read(5)).rejects.toThrow('there is no frame 6; the file has 5');
    await source.close();
  });
});

describe('conversions', () => {
  test('4:2:2 becomes 4:2:0 by averaging rows, or 4:4:4 by interpolating columns', async () => {
    const luma = samples(8);
    const bytes = y4m('W4 H2 C422', [[...luma, 10, 50, 21, 70, 0, 100, 0, 200]]);
    expect(await read(bytes)).toMatchObject({
      notices: ['converted from 4:2:2 to 4:2:0'],
      frames: [[...luma, 16, 60, 0, 150]],
    });
    expect((await read(bytes, { chroma: '444' })).frames[0].slice(8, 12)).toEqual([10, 20, 40, 50]);
  });

  test('deeper samples round to 10 bits and do not wrap', async () => {
    const bytes = y4m('W5 H1 Cmono12', [[0, 5, 6, 3760, 4095]], 12);
    expect(await read(bytes)).toMatchObject({
      notices: ['converted from 12 to 10 bits'],
      frames: [[0, 1, 2, 940, 1023]],
    });
  });

  test('full range keeps white and neutral chroma when it deepens', async () => {
    const bytes = y4m('W1 H1 C444 XCOLORRANGE=FULL', [[255, 128, 0]]);
    expect((await read(bytes, { bitDepth: 10 })).frames).toEqual([[1023, 512, 0]]);
  });

  test('grey gains neutral chroma, and colour loses its own', async () => {
    expect((await read(y4m('W1 H1 Cmono', [[7]]), { chroma: '420' })).frames).toEqual([[7, 128, 128]]);
    expect((await read(y4m('W1 H1', [[7, 8, 9]]), { chroma: '400' })).frames).toEqual([[7]]);
  });
});

describe('refusals name the cause, from a file and from a pipe', () => {
  const whole = y4m('W4 H2', frames);
  test.each([
    ['the file is empty', Buffer.alloc(0)],
    ['Git LFS pointer', Buffer.from('version https://git-lfs.github.com/spec/v1\noid sha256:00\n')],
    ['does not start with YUV4MPEG2', Buffer.from('<html>Not found</html>')],
    ['header is cut short', Buffer.from('YUV4MPEG2 W4 H')],
    ['header is longer than', y4m(`W4 H2 X${'a'.repeat(70_000)}`, frames)],
    ['has no H tag', y4m('W4', frames)],
    ['"W-4" is not a size', y4m('W-4 H2', frames)],
    ['has no samples', y4m('W0 H2', frames)],
    ['"W8" contradicts', y4m('W4 H2 W8', frames)],
    ['"F25:0" is not a frame rate', y4m('W4 H2 F25:0', frames)],
    ['"C411" is not supported', y4m('W4 H2 C411', frames)],
    ['past the size limit of 16384', y4m('W16385 H2', frames)],
    ['frame 1 is incomplete (12 of 1610612736 bytes)', y4m('W16384 H16384 C444p10', [frames[0]])],
    ['no frames', y4m('W4 H2', [])],
    ['frame 2 is incomplete (11 of 12 bytes)', whole.subarray(0, -1)],
    ['frame 2 is incomplete', whole.subarray(0, -15)],
    ['no FRAME marker where frame 2 should start', y4m('W2 H2', frames)],
    ['frame 2 has a sample of 1024, above 1023', y4m('W1 H1 Cmono10', [[1023], [1024]], 10)],
  ])('%s', async (cause, bytes) => {
    await expect(read(bytes)).rejects.toThrow(cause);
    await expect(readSequence([bytes], 'clip.y4m').then(drain)).rejects.toThrow(cause);
  });

  test('a missing file and a folder', async () => {
    await expect(openSource(file('absent.y4m'))).rejects.toThrow('absent.y4m: no such file');
    await expect(openSource(file(''))).rejects.toThrow('this is a folder');
    await expect(readAll(file(''))).rejects.toThrow('this is a folder');
  });
});

describe('properties', () => {
  const runs = { seed: 1, numRuns: Number(process.env.INTRALAB_FUZZ_RUNS ?? 200) };
  const formats = fc.record({
    width: fc.integer({ min: 1, max: 9 }),
    height: fc.integer({ min: 1, max: 9 }),
    chroma: fc.constantFrom('400', '420', '444'),
    bitDepth: fc.constantFrom(8, 10),
    frameRate: fc.tuple(fc.integer({ min: 1 }), fc.integer({ min: 1 })),
    fullRange: fc.boolean(),
    matrix: fc.constant('unspecified'),
  });

  function clip(format, count) {
    const pictures = Array.from({ length: count }, () => createPicture(format));
    for (const [seed, { samples: target }] of pictures.flatMap((picture) => picture.planes).entries()) {
      target.set(samples(target.length, seed, format.bitDepth));
    }
    const bytes = Buffer.concat([y4mHeader(format), ...pictures.map((picture) => y4mFrame(picture, format))]);
    return { bytes, frames: pictures.map(flatten) };
  }

  const inChunks = (bytes, size) =>
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));
  const chunkSizes = fc.integer({ min: 1, max: 99 });

  test('what is written reads back, in chunks of any size', () =>
    fc.assert(
      fc.asyncProperty(formats, fc.integer({ min: 1, max: 3 }), chunkSizes, async (format, count, size) => {
        const { bytes, frames } = clip(format, count);
        expect(await drain(await readSequence(inChunks(bytes, size), 'pipe'))).toEqual({ format, frames, notices: [] });
      }),
      runs,
    ));

  test('a damaged file gives an InputError or pictures in range, and a pipe agrees', () => {
    const words = fc.constantFrom(' ', '\n', '0', '9', '99999', 'FRAME', ' C422', ' C420p16', ' W', ' F', 'p12', ':');
    const insertion = fc.oneof(
      words.map((word) => Buffer.from(word)),
      fc.uint8Array({ maxLength: 3 }),
    );
    const edit = fc.tuple(fc.oneof(fc.nat(70), fc.nat(1000)), fc.oneof(fc.nat(3), fc.nat(200)), insertion);
    const refusal = (error) => (error instanceof InputError ? 'refused' : Promise.reject(error));
    const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
    return fc.assert(
      fc.asyncProperty(formats, edits, chunkSizes, async (format, changes, size) => {
        let { bytes } = clip(format, 2);
        for (const [at, removed, added] of changes) {
          bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
        }
        const result = await read(bytes).catch(refusal);
        expect(await readSequence(inChunks(bytes, size), 'clip.y4m').then(drain).catch(refusal)).toEqual(result);
        if (result !== 'refused') expect(Math.max(...result.frames.flat())).toBeLessThan(2 ** result.format.bitDepth);
      }),
      runs,
    );
  });

  test.each([
    ['420', 8, 'yuv420p'],
    ['420', 10, 'yuv420p10le'],
    ['444', 10, 'yuv444p10le'],
    ['400', 8, 'gray'],
    ['400', 10, 'gray10le'],
  ])('ffmpeg reads our %s at %i bits', (chroma, bitDepth, pixels) => {
    const { bytes, frames } = clip({ width: 6, height: 5, chroma, bitDepth, frameRate: [50, 1] }, 2);
    const output = ffmpeg('-i', file('ours.y4m', bytes), '-f', 'rawvideo', '-pix_fmt', pixels, '-');
    expect(output).toEqual(pack(frames.flat(), bitDepth));
  });
});
