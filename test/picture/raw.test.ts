import { expect, test } from 'vitest';
import { z } from 'zod';
import { sourceOptionsSchema } from '../../core/picture/options.js';
import { rawHeader } from '../../core/picture/raw.js';
import { readSequence } from '../../core/picture/sequence.js';
import { drain, pack, readAll, samples, scratch } from './files.js';

const file = scratch();

test.each([
  ['BasketballDrill_832x480_50.yuv', 832, 480, '420', 8, [50, 1]],
  ['Tango2_3840x2160_60fps_10bit_420.yuv', 3840, 2160, '420', 10, [60, 1]],
  ['Beauty_1920x1080_120fps_420_8bit_YUV.yuv', 1920, 1080, '420', 8, [120, 1]],
  ['NebutaFestival_2560x1600_60_10bit_crop.yuv', 2560, 1600, '420', 10, [60, 1]],
  ['sc_map_1280x720_60_8bit_444.yuv', 1280, 720, '444', 8, [60, 1]],
  ['sc_robot_1280x720_30_8bit_300_420.yuv', 1280, 720, '420', 8, [30, 1]],
  ['Market3_1920x1080p_50_10b_pq_709_ct2020_420.yuv', 1920, 1080, '420', 10, [50, 1]],
  ['clip.1920X1080.59.94fps.yuv422p12le.YUV', 1920, 1080, '422', 12, [60000, 1001]],
  ['clip-640x360p30-10-bit.yuv', 640, 360, '420', 10, [30, 1]],
  ['clip_640x360_444.yuv', 640, 360, '444', 8, [25, 1]],
  ['scan_64x64_gray10le.yuv', 64, 64, '400', 10, [25, 1]],
  ['depth_64x64_mono.yuv', 64, 64, '400', 8, [25, 1]],
  ['clip_64x64_10bit444.yuv', 64, 64, '444', 10, [25, 1]],
  ['clip_64x64_yuv422p10bit.yuv', 64, 64, '422', 10, [25, 1]],
  ['MissionControlClip3_1920x1080_60p_8b444.yuv', 1920, 1080, '444', 8, [60, 1]],
  ['Basketball_Screen_2560x1440_60p_10b422.yuv', 2560, 1440, '422', 10, [60, 1]],
  ['clip_64x64p50yuv444p10.yuv', 64, 64, '444', 10, [50, 1]],
  ['clip_64x64_60p444.yuv', 64, 64, '444', 8, [60, 1]],
  ['clip_64x64_44410b_30p.yuv', 64, 64, '444', 10, [30, 1]],
  ['clip_64x64_YCbCr4-2-2_bd12.yuv', 64, 64, '422', 12, [25, 1]],
  ['clip 64x64 4:4:4 10 bit.yuv', 64, 64, '444', 10, [25, 1]],
  ['clip_8b444_64x64.yuv', 64, 64, '444', 8, [25, 1]],
  ['clip_64x64_50_444YUV.yuv', 64, 64, '444', 8, [50, 1]],
  ['clip_64x64.yuv444', 64, 64, '444', 8, [25, 1]],
  ['Marathon2_3840x2160_30fps_10bit_420pf.yuv', 3840, 2160, '420', 10, [30, 1]],
  ['Aerial3200_3840x2160_5994_10bit_420.yuv', 3840, 2160, '420', 10, [60000, 1001]],
  ['Campfire_3840x2160_30fps_bt709_420_videoRange.yuv', 3840, 2160, '420', 8, [30, 1]],
  ['clip_64x64_50_400frames_qp22_444kbps.yuv', 64, 64, '420', 8, [50, 1]],
  ['clip_64x64_50_420_from_rgb.yuv', 64, 64, '420', 8, [50, 1]],
  ['Boeing444_64x64_420.yuv', 64, 64, '420', 8, [25, 1]],
  ['box64x32.yuv', 64, 32, '420', 8, [25, 1]],
  ['room_400_64x64.yuv', 64, 64, '420', 8, [25, 1]],
  ['9x9_10bit/akiyo_cif.yuv', 352, 288, '420', 8, [25, 1]],
])('%s gives its format', (name, width, height, chroma, bitDepth, frameRate) => {
  expect(rawHeader(Buffer.alloc(0), name, {}).stored).toMatchObject({ width, height, chroma, bitDepth, frameRate });
});

test('the options give the format, for a file or a pipe', async () => {
  const frames = [samples(18, 5, 10), samples(18, 6, 10)];
  const options = { raw: { width: 3, height: 2, chroma: '444', bitDepth: 10, frameRate: '30000/1001' } };
  const bytes = pack(frames.flat(), 10);
  const expected = { frames, format: { bitDepth: 10, frameRate: [30000, 1001] } };
  expect(await readAll(file('dump.bin', bytes), options)).toMatchObject(expected);
  expect(await drain(await readSequence([bytes], 'pipe', options))).toMatchObject(expected);
});

test('the options win over the name, with a notice', async () => {
  const result = await readAll(file('a_4x2.yuv', pack(samples(12))), { raw: { width: 2 } });
  expect(result.frames).toHaveLength(2);
  expect(result.notices).toEqual(['read with width 2 as asked, though the name says 4']);
});

test('the options settle a name that leaves the chroma format in doubt', async () => {
  const { frames } = await readAll(file('a_444_4x2.yuv', pack(samples(24))), { raw: { chroma: '444' } });
  expect(frames).toEqual([samples(24)]);
});

test('a folder that hints at another chroma format gets a notice', () => {
  const noticesOf = (path) => rawHeader(Buffer.alloc(0), path, {}).notices;
  expect(noticesOf('YUV444/a_4x2.yuv')).toEqual([expect.stringContaining('its folder is called "YUV444"')]);
  expect([...noticesOf('YUV444/a_4x2_420.yuv'), ...noticesOf('run-14440/a_4x2.yuv')]).toEqual([]);
});

test.each([
  ['a_2x1_8bit_444.rgb', 'rgb', [255, 0, 0, 0, 0, 255]],
  ['a_2x1.rgb', 'bgr', [0, 255, 0, 0, 255, 0]],
  ['a_2x1.gbr', undefined, [0, 0, 0, 255, 255, 0]],
  ['a_2x1_gbrp.yuv', undefined, [0, 0, 0, 255, 255, 0]],
])('planar RGB in %s is converted as an image is', async (name, planes, redThenBlue) => {
  const { frames, format } = await readAll(file(name, pack(redThenBlue)), { raw: { planes } });
  // BT.709's values for 100% colour bars.
  expect(frames).toEqual([[63, 32, 102, 240, 240, 118]]);
  expect(format).toEqual({
    width: 2,
    height: 1,
    chroma: '444',
    bitDepth: 8,
    frameRate: [25, 1],
    fullRange: false,
    matrix: 'bt709',
  });
});

test('a name that only seems to say RGB can be overruled', async () => {
  const { frames } = await readAll(file('a_4x2_444_rgb.yuv', pack(samples(24))), { raw: { planes: 'ycbcr' } });
  expect(frames).toEqual([samples(24)]);
});

test('samples that spell an image signature are still samples', async () => {
  const frame = [0xff, 0xd8, 0xff, 0xe0, 0, 16];
  expect((await readAll(file('a_2x2.yuv', pack(frame)))).frames).toEqual([frame]);
});

test.each([
  ['plain.yuv', pack(samples(12)), /size of this raw YUV is unknown.*--size/],
  ['a_4x4.yuv', pack(samples(36)), /no whole number of 4×4 4:2:0 8-bit frames/],
  ['a_4x2_10bit.yuv', pack(samples(24)), /above 1023/],
  ['a_8x8.yuv', pack(samples(96, 0, 10), 10), /look two bytes wide.*--raw-bit-depth/],
  ['a_4x2_from_8x4.yuv', pack(samples(48)), /width as both 4 and 8/],
  ['a_4x2_nv12.yuv', pack(samples(12)), /says nv12/],
  ['a_4x2_yuv411p.yuv', pack(samples(12)), /says yuv411p/],
  ['a_4x2_nv24.yuv', pack(samples(24)), /says nv24/],
  ['a_4x2_rgb.yuv', pack(samples(24)), /has "rgb", so the file may be RGB.*Set --raw-planes/],
  ['a_4x2_8bit_444.rgb', pack(samples(24)), /may be RGB/],
  ['a_4x2_444_gbr.yuv', pack(samples(24)), /may be RGB/],
  ['a_4x2_RGB444.yuv', pack(samples(24)), /may be RGB/],
  ['a_4x2_rgb24.yuv', pack(samples(24)), /says rgb24/],
  ['a_4x2_444_packed.yuv', pack(samples(24)), /says packed/],
  ['a_4x2_yuv420sp.yuv', pack(samples(12)), /says yuv420sp/],
  ['a_4x2_10bit_be.yuv', pack(samples(24)), /says be/],
  ['a_4x2_full444.yuv', pack(samples(24)), /has "full444", so the file may not be 4:2:0/],
  ['a_4x2_444to420.yuv', pack(samples(24)), /has "444to420"/],
  ['a_4x2_420_as422.yuv', pack(samples(24)), /has "as422"/],
  ['a_4x2_411.yuv', pack(samples(12)), /has "411"/],
  ['a_4x2_8bnv12.yuv', pack(samples(12)), /says 8bnv12/],
  ['a_4x2_44410.yuv', pack(samples(24)), /has "44410"/],
  ['a_4x2_grayonly.yuv', pack(samples(24)), /has "grayonly"/],
  ['a_4x2_Y.yuv', pack(samples(24)), /has "y"/],
  ['clip444_4x2.yuv', pack(samples(24)), /has "clip444"/],
  ['a_4x2_16bpp.yuv', pack(samples(24)), /has "16bpp", so the file may not be 8-bit. Set --raw-bit-depth/],
  ['a_444_4x2.yuv', pack(samples(24)), /has "444", so the file may not be 4:2:0/],
  ['a_4x2x2.yuv', pack(samples(24)), /size of this raw YUV is unknown/],
  ['a_20000x2.yuv', pack(samples(12)), /size limit/],
])('%s is refused', (name, bytes, cause) => expect(readAll(file(name, bytes))).rejects.toThrow(cause));

test('the options take a chroma format as a number, refuse unknown keys and have a JSON Schema', () => {
  const parsed = sourceOptionsSchema.parse({ chroma: 444, raw: { chroma: '422', frameRate: 29.97 } });
  expect(parsed).toEqual({ chroma: '444', raw: { chroma: '422', frameRate: 29.97 } });
  expect(sourceOptionsSchema.parse(parsed)).toEqual(parsed);
  for (const bad of [{ chroma: 422 }, { colour: 1 }, { raw: { frameRate: 'fast' } }, { raw: { width: 0 } }]) {
    expect(sourceOptionsSchema.safeParse(bad).success).toBe(false);
  }
  expect(z.toJSONSchema(sourceOptionsSchema, { io: 'input' }).properties).toHaveProperty('matrix');
});
