import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { encodePng } from '../../core/picture/image.js';
import { readSequence } from '../../core/picture/sequence.js';
import { openSource } from '../../core/picture/source.js';
import { drain, ffmpeg, flatten, readAll, samples, scratch } from './files.js';

const file = scratch();
const read = (bytes, options = {}) => readAll(file('image', bytes), options);
const bigEndian = (values) => Buffer.from(Uint16Array.from(values).buffer).swap16();
const rgb = (width, height, values) => sharp(Buffer.from(values), { raw: { width, height, channels: 3 } });
const [GREY, RGB, GREY_ALPHA, RGBA] = [0, 2, 4, 6];

/** A PNG of one row, written without sharp. */
function png(type, depth, width, values, extraChunks = [], height = 1) {
  const word = (value) => bigEndian([value >>> 16, value & 0xffff]);
  const chunk = ([name, data]) => {
    const body = Buffer.concat([Buffer.from(name), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const row = Buffer.concat([Buffer.from([0]), depth === 16 ? bigEndian(values) : Buffer.from(values)]);
  const header = Buffer.concat([word(width), word(height), Buffer.from([depth, type, 0, 0, 0])]);
  const chunks = [['IHDR', header], ...extraChunks, ['IDAT', deflateSync(row)], ['IEND', Buffer.alloc(0)]];
  return Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), ...chunks.map(chunk)]);
}

describe('colour', () => {
  // White, black, red and blue; the expected planes are the standards' values for 100% colour bars.
  const bars = [255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 0, 255];
  test.each([
    [{}, [235, 16, 63, 32, 128, 128, 102, 240, 128, 128, 240, 118]],
    [{ matrix: 'bt601' }, [235, 16, 81, 41, 128, 128, 90, 240, 128, 128, 240, 110]],
    [{ matrix: 'bt601', range: 'full' }, [255, 0, 76, 29, 128, 128, 85, 255, 128, 128, 255, 107]],
    [{ bitDepth: 10 }, [940, 64, 250, 127, 512, 512, 409, 960, 512, 512, 960, 471]],
    [{ matrix: 'bt2020', bitDepth: 10 }, [940, 64, 294, 116, 512, 512, 387, 960, 512, 512, 960, 476]],
  ])('colour bars with %j', async (options, expected) => {
    const { frames, format } = await read(png(RGB, 8, 4, bars), { chroma: '444', ...options });
    expect(frames).toEqual([expected]);
    expect(format).toMatchObject({ matrix: options.matrix ?? 'bt709', fullRange: options.range === 'full' });
  });

  test('4:2:0 chroma is the mean of the pixels that exist', async () => {
    const { frames } = await read(png(RGB, 8, 3, bars.slice(3)));
    expect(frames).toEqual([[16, 63, 32, 115, 240, 184, 118]]);
  });

  test('16-bit files keep 10 bits, and grey is 4:0:0', async () => {
    expect(await read(png(GREY, 16, 4, [0, 64, 128, 65535]), { range: 'full' })).toMatchObject({
      format: { bitDepth: 10, chroma: '400' },
      frames: [[0, 1, 2, 1023]],
      notices: ['converted from 16 to 10 bits'],
    });
    const { frames } = await read(png(RGB, 16, 2, [64, 64, 64, 65535, 0, 0]), { range: 'full' });
    expect(frames[0].slice(0, 2)).toEqual([1, 217]);
  });
});

describe('policies', () => {
  test('transparent pixels are laid over white; an opaque alpha channel is no news', async () => {
    const laid = { frames: [[255, 204, 0]], notices: ['transparent pixels are laid over white'] };
    expect(await read(png(GREY_ALPHA, 8, 3, [0, 0, 0, 51, 0, 255]), { range: 'full' })).toMatchObject(laid);
    expect(await read(png(RGBA, 8, 1, [255, 0, 0, 255]))).toMatchObject({ frames: [[63, 102, 240]], notices: [] });
  });

  test('gamma and profiles leave the stored samples alone', async () => {
    const values = [200, 30, 90, 10, 220, 120];
    const plain = await read(png(RGB, 8, 2, values));
    expect(await read(png(RGB, 8, 2, values, [['gAMA', bigEndian([0, 25_000])]]))).toEqual(plain);
    const { icc } = await sharp(await rgb(2, 1, values).withIccProfile('p3').png().toBuffer()).metadata();
    const profile = ['iCCP', Buffer.concat([Buffer.from('p3\0\0'), deflateSync(icc)])];
    const notices = ['its colour profile is not applied'];
    expect(await read(png(RGB, 8, 2, values, [profile]))).toEqual({ ...plain, notices });
    const deep = values.map((value) => 257 * value);
    expect((await read(png(RGB, 16, 2, deep, [profile]), { bitDepth: 8 })).frames).toEqual(plain.frames);
  });

  test('EXIF orientation is applied', async () => {
    const blackThenWhite = Array.from({ length: 16 * 8 * 3 }, (_, i) => (i % 48 < 24 ? 0 : 255));
    const result = await read(await rgb(16, 8, blackThenWhite).withMetadata({ orientation: 6 }).jpeg().toBuffer());
    expect(result).toMatchObject({ format: { width: 8, height: 16 }, notices: [expect.stringMatching(/EXIF/)] });
    expect([result.frames[0][7], result.frames[0][8 * 15]]).toEqual([16, 235]);
  });

  test.each(['apng', 'webp'])('of an animated %s the first frame is read, with a notice', async (format) => {
    const frames = file('frames.rgb', Buffer.from([0, 255, 99].flatMap((level) => Array(4 * 4 * 3).fill(level))));
    ffmpeg(
      '-f',
      'rawvideo',
      '-pix_fmt',
      'rgb24',
      '-s',
      '4x4',
      '-i',
      frames,
      '-lossless',
      '1',
      '-f',
      format,
      file('moving'),
    );
    const result = await readAll(file('moving'));
    expect(result.notices).toEqual(['only the first of 3 images is read']);
    expect(result.frames.map(([luma]) => luma)).toEqual([16]);
  });

  test('CMYK is converted, and says so', async () => {
    const white = await rgb(1, 1, [255, 255, 255]).toColourspace('cmyk').jpeg().toBuffer();
    expect(await read(white)).toMatchObject({ frames: [[235, 128, 128]], notices: ['converted from cmyk to sRGB'] });
  });
});

describe('formats', () => {
  const values = samples(5 * 3 * 3);
  test.each([
    ['TIFF', () => rgb(5, 3, values).tiff({ compression: 'lzw' }).toBuffer()],
    ['WebP', () => rgb(5, 3, values).webp({ lossless: true }).toBuffer()],
    ['PPM', () => Buffer.concat([Buffer.from('P6\n# made by hand\n5 3\n255\n'), Buffer.from(values)])],
    ['PPM with CRLF', () => Buffer.concat([Buffer.from('P6\r\n5 3\r\n255\r\n'), Buffer.from(values)])],
    ['plain PPM', () => Buffer.from(`P3 5 3 255\n${values.join(' ')}\n`)],
  ])('%s reads as the PNG does, also from a pipe', async (_, make) => {
    const expected = await read(await rgb(5, 3, values).png().toBuffer());
    expect(await read(await make())).toEqual(expected);
    expect(await drain(await readSequence([await make()], 'pipe'))).toEqual(expected);
  });

  test('PGM scales by its maximum value, and its first sample may look like a blank', async () => {
    const deep = Buffer.concat([Buffer.from('P5 3 1 1023\n'), bigEndian([0, 513, 1023])]);
    expect(await read(deep, { range: 'full' })).toMatchObject({ frames: [[0, 513, 1023]], notices: [] });
    expect((await read(Buffer.from('P2 2 1 15 5 15'), { range: 'full' })).frames).toEqual([[85, 255]]);
    expect((await read(Buffer.from('P5 2 1 255\n\n#'), { range: 'full' })).frames).toEqual([[10, 35]]);
  });

  test('a YCbCr TIFF is read in its own colours or refused, and never taken for RGB', async () => {
    const create = { width: 8, height: 8, channels: 3, background: { r: 200, g: 60, b: 30 } };
    const red = file('red.png', await sharp({ create }).png().toBuffer());
    for (const pixels of ['yuv420p', 'yuv444p']) ffmpeg('-i', red, '-pix_fmt', pixels, file(`${pixels}.tif`));
    const [expected] = (await readAll(red)).frames;
    for (const path of [file('yuv420p.tif'), file('jpeg.tif', await sharp(red).tiff({ bigtiff: true }).toBuffer())]) {
      const [frame] = (await readAll(path)).frames;
      expect(Math.max(...frame.map((value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(2);
    }
    await expect(readAll(file('yuv444p.tif'))).rejects.toThrow('4:4:4 YCbCr samples is not supported');
  });

  test('a 16-bit TIFF reads as the PNG does', async () => {
    const source = file('deep.png', png(RGB, 16, 4, samples(12, 300, 16)));
    ffmpeg('-i', source, file('deep.tiff'));
    expect(await readAll(file('deep.tiff'))).toEqual(await readAll(source));
  });

  test.each([
    [
      'damaged or cut short',
      async () =>
        (
          await rgb(64, 64, samples(64 * 192))
            .jpeg()
            .toBuffer()
        ).subarray(0, -300),
    ],
    ['damaged or cut short', () => png(RGB, 8, 1, [1, 2, 3], [], 2)],
    ['size limit', () => png(GREY, 8, 20_000, [0], [], 20_000)],
    ['the image is cut short', () => Buffer.from('P6 16000 16000 255\nabc')],
    ['above the maximum value 15', () => Buffer.from('P2 1 1 15 16')],
    ['not Y4M, PNG, JPEG', () => Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>')],
  ])('refused: %s', async (cause, make) => expect(read(await make())).rejects.toThrow(cause));
});

test.each([
  ['444', 8],
  ['444', 10],
  ['400', 8],
  ['400', 10],
])('a %s picture at %i bits comes back from the PNG we write', async (chroma, bitDepth) => {
  const options = { chroma, bitDepth, matrix: 'bt601' };
  const source = await openSource(
    file(
      'in.png',
      png(
        RGB,
        16,
        8,
        samples(24, 7).map((v) => 9000 + 173 * v),
      ),
    ),
    options,
  );
  const picture = await source.read(0);
  const written = await encodePng(picture, source.format);
  const layout = { depth: bitDepth > 8 ? 'ushort' : 'uchar', channels: chroma === '400' ? 1 : 3 };
  expect(await sharp(written).metadata()).toMatchObject(layout);
  expect((await read(written, options)).frames).toEqual([flatten(picture)]);
});
