// What the headers promise, as ffmpeg reads them.
import { spawnSync } from 'node:child_process';
import ffmpeg from '@ffmpeg-installer/ffmpeg';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createPicture } from '../../core/picture/picture.js';
import { openSource } from '../../core/picture/source.js';
import { pack, samples, scratch, y4m } from '../picture/files.js';
import { decodeAll, encodeAll, formatOf } from '../support/codec.js';

const file = scratch();

function fieldOf(stream, name) {
  const args = ['-f', 'hevc', '-i', file('s.hevc', stream), '-c', 'copy', '-bsf:v', 'trace_headers', '-f', 'null', '-'];
  const { status, stderr } = spawnSync(ffmpeg.path, args, { encoding: 'utf8', maxBuffer: 1 << 26 });
  expect(status, stderr.slice(-500)).toBe(0);
  const value = new RegExp(` ${name} +[01]+ = (\\d+)`).exec(stderr)?.[1];
  return value && Number(value);
}

// H.265 table A.8 allows 75 slices at level 4.1, and 600 at level 6.2. The field holds 30 times the level.
test.each([
  [15, 5, 16, 123],
  [19, 4, 16, 255],
  [30, 20, 32, 186],
  [43, 14, 32, 255],
])('with %i × %i slices of side %i, the level field is %i', (columns, rows, maxSize, level) => {
  const format = formatOf(maxSize * columns, maxSize * rows, { chroma: '400' });
  const codec = { effort: 'fast', ctusPerSlice: 1, partitioner: { use: 'quadtree', maxSize, minSize: maxSize } };
  expect(fieldOf(encodeAll(codec, format, 51, [createPicture(format)]).stream, 'general_level_idc')).toBe(level);
});

const RGB = pack(samples(3 * 16 * 16));
const png = await sharp(RGB, { raw: { width: 16, height: 16, channels: 3 } })
  .png()
  .toBuffer();
const planes = { raw: { width: 16, height: 16, planes: 'gbr' } };

// Type 1 is the centre of four luma samples. Without the field, a decoder takes chroma to lie on the left column.
test.each([
  ['a.png', {}, 1, png],
  ['a.ppm', {}, 1, Buffer.concat([Buffer.from('P6 16 16 255\n'), RGB])],
  ['a.rgb', { ...planes, chroma: '420' }, 1, RGB],
  ['a.rgb', planes, undefined, RGB],
  ['a.png', { chroma: '444' }, undefined, png],
  ['a.y4m', {}, undefined, y4m('W16 H16', [samples(384)])],
])('%s with %j has the chroma location %s', async (name, options, location, bytes) => {
  const source = await openSource(file(name, bytes), options);
  const { stream } = encodeAll({}, source.format, 30, [await source.read(0)]);
  await source.close();
  expect(fieldOf(stream, 'chroma_sample_loc_type_top_field')).toBe(location);
  expect((await decodeAll(stream))[0].format).toEqual(source.format);
});
