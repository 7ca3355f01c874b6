import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { describeIf } from '../support/needs.js';
import { ffmpeg, pack, readAll } from './files.js';

const corpus = process.env.INTRALAB_CORPUS;

describeIf(corpus, 'INTRALAB_CORPUS')('the corpus in INTRALAB_CORPUS', () => {
  const rows = corpus ? parse(readFileSync(join(corpus, 'inputs/expected.csv')), { columns: true }) : [];
  test.each(rows)('$file: $expect', async (row) => {
    const reading = readAll(join(corpus, 'inputs', row.file));
    if (row.expect === 'refuse') return expect(reading).rejects.toThrow(InputError);
    const { format, frames, notices } = await reading;
    expect([format.width, format.height, frames.length]).toEqual([row.width, row.height, row.frames].map(Number));
    if (row.expect === 'convert') return expect(notices).toEqual([expect.stringMatching(/^converted from/)]);
    expect([format.chroma, format.bitDepth]).toEqual([row.chroma, Number(row.bit_depth)]);
    expect(createHash('md5').update(pack(frames.flat(), format.bitDepth)).digest('hex')).toBe(row.samples_md5);
  });

  const pngs = corpus ? readdirSync(join(corpus, 'pngsuite')).filter((name) => name.endsWith('.png')) : [];
  test.each(pngs)("PngSuite's %s has the luma of ffmpeg's pixels", async (name) => {
    const path = join(corpus, 'pngsuite', name);
    const { format, frames } = await readAll(path, { range: 'full' });
    const isDeep = name.endsWith('16.png');
    expect(format.bitDepth).toBe(isDeep ? 10 : 8);
    const bytes = ffmpeg('-i', path, '-f', 'rawvideo', '-pix_fmt', isDeep ? 'rgba64le' : 'rgba', '-');
    const pixels = isDeep ? [...new Uint16Array(new Uint8Array(bytes).buffer)] : [...bytes];
    expect(pixels.length).toBe(4 * format.width * format.height);
    const errors = frames[0].slice(0, pixels.length / 4).map((luma, i) => {
      const [r, g, b, alpha] = pixels.slice(4 * i, 4 * i + 4).map((value) => value / (isDeep ? 65_535 : 255));
      return Math.abs(luma - (alpha * (0.2126 * r + 0.7152 * g + 0.0722 * b) + 1 - alpha) * (isDeep ? 1023 : 255));
    });
    expect(Math.max(...errors)).toBeLessThan(0.51);
  });
});
