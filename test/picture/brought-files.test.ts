// Interlaced video, flawed JPEGs, files of other kinds, and the choice of frames.
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { openSequence, readSequence } from '../../core/picture/sequence.js';
import { drain, ffmpeg, pack, readAll, samples, scratch, y4m } from './files.js';

const file = scratch();

describe('the fields of interlaced video stay apart', () => {
  const luma = (count) => Array(count).fill(100);
  /** Rows of chroma, one sample wide: the top field is dark and the bottom field bright. */
  const rows = [10, 200, 20, 210, 30, 220, 40, 230];
  const halved = [15, 205, 35, 225];

  test.each(['It', 'Ib', 'Im'])('4:2:2 with the tag %s', async (tag) => {
    const { frames } = await readAll(file('a.y4m', y4m(`W2 H8 ${tag} C422`, [[...luma(16), ...rows, ...rows]])));
    expect(frames[0].slice(16)).toEqual([...halved, ...halved]);
  });

  test('progressive rows are still averaged with their neighbours', async () => {
    const { frames } = await readAll(file('a.y4m', y4m('W2 H8 Ip C422', [[...luma(16), ...rows, ...rows]])));
    expect(frames[0].slice(16, 20)).toEqual([105, 115, 125, 135]);
  });

  test.each([
    ['a_1x8i_444.yuv', {}],
    ['a_1x8_50i_444.yuv', {}],
    ['a_1x8_444_interlaced.yuv', {}],
    ['a_1x8_444.yuv', { interlaced: true }],
  ])('raw 4:4:4 as %s', async (name, raw) => {
    const { frames } = await readAll(file(name, pack([...luma(8), ...rows, ...rows])), { raw, chroma: '420' });
    expect(frames[0].slice(8, 12)).toEqual(halved);
  });

  test('when chroma is doubled, and at an odd height', async () => {
    const chroma = [64, 192, 64, 192];
    const path = file('a.y4m', y4m('W1 H7 It C420', [[...luma(7), ...chroma, ...chroma]]));
    expect((await readAll(path, { chroma: '444' })).frames[0].slice(7, 14)).toEqual([64, 192, 64, 192, 64, 192, 64]);
  });
});

describe('a flawed JPEG', () => {
  const jpeg = (progressive = false) =>
    sharp(Buffer.from(samples(64 * 192)), { raw: { width: 64, height: 64, channels: 3 } })
      .jpeg({ progressive })
      .toBuffer();
  const read = (bytes) => readAll(file('a.jpg', bytes));
  const insert = (bytes, at, added) => Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at)]);
  const find = (bytes, marker) => bytes.indexOf(Buffer.from([0xff, marker]));
  const stray = (bytes) => insert(bytes, find(bytes, 0xc4), [0, 0, 0]);
  const cutAndClosed = (bytes) => Buffer.concat([bytes.subarray(0, -300), bytes.subarray(-2)]);

  test.each([
    ['stray bytes', false, stray],
    ['JFIF version', false, (bytes) => insert(bytes, 2, Buffer.from('ffe000104a46494600030100000100010000', 'hex'))],
    ['scan parameters', false, (bytes) => Buffer.from(bytes).fill(0, find(bytes, 0xda) + 12, find(bytes, 0xda) + 13)],
    ['no end marker', false, (bytes) => bytes.subarray(0, -2)],
    ['extraneous bytes', true, (bytes) => insert(bytes, bytes.length - 2, Array(20).fill(0))],
  ])('is read whole, with a notice of %s', async (flaw, progressive, spoil) => {
    const clean = await jpeg(progressive);
    const { frames, notices } = await read(spoil(clean));
    expect(notices).toEqual([expect.stringContaining(flaw)]);
    expect(frames).toEqual((await read(clean)).frames);
  });

  test.each([
    ['its end is gone', false, (bytes) => bytes.subarray(0, -300)],
    ['data is gone before the end marker', false, cutAndClosed],
    ['a harmless flaw comes before the loss', false, (bytes) => cutAndClosed(stray(bytes))],
    ['its last scan is gone', true, (bytes) => bytes.subarray(0, bytes.lastIndexOf(Buffer.from([0xff, 0xda])))],
    ['it ends within its header', false, (bytes) => stray(bytes).subarray(0, find(bytes, 0xc4) + 9)],
  ])('is refused when %s', async (_, progressive, spoil) => {
    await expect(read(spoil(await jpeg(progressive)))).rejects.toThrow('damaged or cut short');
  });
});

describe('a file of another kind is named for what it is', () => {
  const PIPE = /compressed video.*\n *ffmpeg -i \S+ .*-f yuv4mpegpipe - \| intralab encode -/;
  const video = (format) => {
    ffmpeg('-f', 'lavfi', '-i', 'testsrc=size=32x32', '-frames:v', '2', '-f', format, file(`video-${format}`));
    return file(`video-${format}`);
  };

  test.each(['mp4', 'matroska', 'avi', 'mpegts', 'h264'])('%s, by its content', async (format) => {
    await expect(readAll(video(format))).rejects.toThrow(PIPE);
  });

  test.each([
    ['a_4x2.yuv', Buffer.from('\0\0\0\x18ftypisom'), PIPE],
    ['a.265', Buffer.from([0, 0, 0, 1, 64, 1, 0, 0, 0, 0, 0, 0]), PIPE],
    ['a_4x2.yuv.gz', gzipSync('samples'), /Unpack it first/],
    ['a.heic', Buffer.from('\0\0\0\x18ftypheic'), /Save it as PNG/],
  ])('%s, even with a size', async (name, bytes, advice) => {
    await expect(readAll(file(name, bytes), { raw: { width: 4, height: 2 } })).rejects.toThrow(advice);
  });
});

test('frames are skipped and stepped over alike in a file and in a pipe', async () => {
  const frames = [0, 1, 2, 3, 4, 5, 6].map((seed) => samples(6, seed));
  const bytes = y4m('W2 H2', frames);
  for (const open of [
    (choice) => openSequence(file('a.y4m', bytes), {}, choice),
    (choice) => readSequence([bytes], 'pipe', {}, choice),
  ]) {
    expect((await drain(await open({ frameSkip: 2, frameStep: 3 }))).frames).toEqual([frames[2], frames[5]]);
    await expect(drain(await open({ frameSkip: 7 }))).rejects.toThrow('skipping 7 frames leaves none');
  }
});
