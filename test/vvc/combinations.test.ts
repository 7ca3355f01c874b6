// Random H.266 codecs on random formats. A stream that claims to conform must do so.
import { expect, test } from 'vitest';
import { encodeAll, patchwork } from '../support/codec.js';
import { quickOrLong } from '../support/long.js';
import { seeded } from '../support/random.js';
import { anyCodec, anyFormat } from './any-codec.js';
import { expectDecodable } from './codecs.js';

const RUNS = Number(process.env.INTRALAB_FUZZ_RUNS ?? quickOrLong(4, 100));

test('random codecs decode alike everywhere, and most of them conform', async () => {
  let conforming = 0;
  for (let seed = 0; seed < RUNS; seed++) {
    const random = seeded(seed);
    const format = anyFormat(random, quickOrLong(48, 160));
    const [codec, qp] = [anyCodec(random, format), random.int(0, 63)];
    try {
      const encoded = encodeAll(codec, format, qp, [patchwork(format, seed)]);
      await expectDecodable(encoded, format);
      if (encoded.conforms) conforming++;
    } catch (cause) {
      throw new Error(JSON.stringify({ seed, format, qp, codec }), { cause });
    }
  }
  expect(conforming).toBeGreaterThan(RUNS / 2);
}, 1_800_000);
