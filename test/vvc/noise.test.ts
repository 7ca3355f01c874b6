// Any bytes are some slice's data. Noise reaches choices that no encoder makes, such as the largest units and rare pairs
// of tools, and FFmpeg 8 must make the same picture of it.
import { expect, vi } from 'vitest';
import { CabacReader } from '../../core/decoder/cabac-reader.js';
import { createPicture } from '../../core/picture/picture.js';
import { codeAlfSet } from '../../plugins/bases/vvc/headers/aps.js';
import { written } from '../../plugins/bases/vvc/headers/coder.js';
import { NalType } from '../../plugins/bases/vvc/nal.js';
import { decodeAll, encodeAll, rawBytes } from '../support/codec.js';
import { ffmpeg8Decode, ffmpeg8Test } from '../support/ffmpeg8.js';
import { quickOrLong } from '../support/long.js';
import { seeded } from '../support/random.js';
import { anyCodec, anyFormat } from './any-codec.js';
import { packed, rewritten, unit } from './rewriting.js';

const RUNS = Number(process.env.INTRALAB_FUZZ_RUNS ?? quickOrLong(4, 100));

const listOf = (length, item) => Array.from({ length }, item);

function anyAlfSet({ int, pick }, id, hasChroma) {
  const filter = (taps) => () => ({
    coefficients: listOf(taps, () => int(-128, 127) >> pick([0, 3, 3, 3])),
    clips: listOf(taps, () => int(0, 3)),
  });
  const crossFilter = () => listOf(7, () => pick([-1, 0, 1]) * (1 << int(0, 6)));
  const data = {
    luma: { filters: listOf(3, filter(12)), filterOfClass: listOf(25, () => int(0, 2)) },
    chroma: listOf(hasChroma ? int(1, 8) : 0, filter(6)),
    cross: listOf(2, () => listOf(hasChroma ? int(1, 4) : 0, crossFilter)),
  };
  return unit(NalType.prefixAps, ...written((coder) => [codeAlfSet(coder, id, data), coder.flag(false)]));
}

/** The bytes that a slice has read, raised to the top of the last interval, where the bin says that it ends. */
function terminated({ bytes, position, spare, range, value }) {
  const length = 8 * position - spare;
  const read = BigInt(`0x${Buffer.from(bytes.subarray(0, position)).toString('hex')}`) >> BigInt(spare);
  const ended = ((read + BigInt(range - 2 - (value >> spare))) | 1n) << BigInt(-length & 7);
  return Buffer.from(ended.toString(16).padStart(2 * Math.ceil(length / 8), '0'), 'hex');
}

/** Undefined if the noise holds a level past 16 bits, which no stream may. */
async function noisyStream(stream, random, qp) {
  const sets = [];
  const noise = () => Uint8Array.from({ length: 100_000 }, (_, i) => random.int(i === 0 ? 0 : 1, i === 0 ? 254 : 255));
  const withData = async (slicesData) => {
    const units = await rewritten(stream, ({ sps, pps, tools, slices, data }) => {
      pps.qp = qp;
      const hasChroma = sps.chromaFormat > 0;
      if (tools.alf && sets.length === 0) sets.push(anyAlfSet(random, 2, hasChroma), anyAlfSet(random, 7, hasChroma));
      for (const [i, { controls }] of slices.entries()) {
        const id = i % 2 ? 2 : 7;
        controls.sao = { saoLuma: i !== 1, saoChroma: i !== 2 };
        controls.alf = i === 3 ? undefined : { lumaSets: [id, 9 - id], chromaSets: [id, id], crossSets: [id, 9 - id] };
        data[i] = slicesData?.[i] ?? noise();
      }
    });
    return packed(units.slice(0, -1).toSpliced(2, 0, ...sets));
  };
  const ended = [];
  const spy = vi.spyOn(CabacReader.prototype, 'terminate').mockImplementation(function () {
    return ended.push(terminated(this)) > 0;
  });
  try {
    await decodeAll(await withData());
    return await withData(ended);
  } catch (error) {
    if (!error.message.endsWith('a coefficient is out of range')) throw error;
  } finally {
    spy.mockRestore();
  }
}

ffmpeg8Test(
  'slices of noise decode as in FFmpeg 8',
  async () => {
    let compared = 0;
    for (let seed = 0; seed < RUNS; seed++) {
      const random = seeded(seed);
      const format = anyFormat(random, quickOrLong(80, 280));
      const codec = anyCodec(random, format);
      const flat = encodeAll(codec, format, 51, [createPicture(format)]);
      if (!flat.conforms) continue;
      const stream = await noisyStream(flat.stream, random, random.int(48 - 6 * format.bitDepth, 45));
      if (!stream) continue;
      const [{ picture }] = await decodeAll(stream);
      const { raw, errors } = ffmpeg8Decode(stream);
      const isSame = raw.equals(rawBytes([picture], format.bitDepth));
      expect({ errors, isSame }, JSON.stringify({ seed, format, codec })).toEqual({ errors: [], isSame: true });
      compared++;
    }
    expect(compared).toBeGreaterThan(RUNS / 2);
  },
  1_800_000,
);
