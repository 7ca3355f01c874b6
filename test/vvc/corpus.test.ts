// Streams from VTM and from JVET's conformance suite, against the MD5s that FFmpeg gives.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { decodeAll, rawBytes } from '../support/codec.js';
import { longTestIf } from '../support/long.js';
import { testIf } from '../support/needs.js';

const corpus = process.env.INTRALAB_CORPUS;
const read = (file) => readFileSync(join(corpus, 'vvc', file));
const rows = corpus ? String(read('expected.csv')).trim().split('\n').slice(1) : ['ladder/', 'jvet/'];
const streams = rows.map((row) => row.trim().split(','));

const REFUSED = {
  'jvet/APSMULT_A_MediaTek_4.266': 'scaling lists',
  'jvet/QUANT_A_Huawei_2.266': 'QP changes within a picture',
  'jvet/SLICES_A_HUAWEI_3.266': 'tiles',
};

function decodable(folder) {
  return streams.filter(([file]) => file.startsWith(folder) && !REFUSED[file]);
}

async function expectMd5(file, _verdict, md5) {
  const [{ picture, format }, ...others] = await decodeAll(read(file), { trace: 'usage' });
  expect(others).toEqual([]);
  expect(
    createHash('md5')
      .update(rawBytes([picture], format.bitDepth))
      .digest('hex'),
  ).toBe(md5);
}

testIf(corpus, 'INTRALAB_CORPUS').each(decodable('ladder/'))('%s decodes to its MD5', expectMd5);
longTestIf(corpus, 'INTRALAB_CORPUS').each(decodable('jvet/'))('%s decodes to its MD5', expectMd5);

testIf(corpus, 'INTRALAB_CORPUS').each(Object.entries(REFUSED))('%s is refused for %s', (file, feature) =>
  expect(decodeAll(read(file))).rejects.toThrow(new RegExp(`lacks: .*${feature}`)),
);

testIf(corpus, 'INTRALAB_CORPUS')(
  'streams that are joined decode as one clip, whose parameter sets change',
  async () => {
    const parts = decodable('ladder/').filter(([file]) => /\/(01|17|18|21)-/.test(file));
    const decoded = await decodeAll(Buffer.concat(parts.map(([file]) => read(file))));
    const md5Of = ({ picture, format }) =>
      createHash('md5')
        .update(rawBytes([picture], format.bitDepth))
        .digest('hex');
    expect(decoded.map(md5Of)).toEqual(parts.map(([, , md5]) => md5));
  },
);
