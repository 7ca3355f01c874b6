import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { packDescription } from '../../core/codec/stream/envelope.js';
import { packNal, readNals } from '../../core/codec/stream/nal.js';
import { decodeStream } from '../../core/decoder/decoder.js';
import { StreamError } from '../../core/errors.js';
import { sequenceParameters } from '../../plugins/bases/hevc/write-headers.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';

const format = formatOf(71, 24, { frameRate: [50, 1] });
const pictures = [1, 2].map((seed) => patchwork(format, seed));
const hevc = encodeAll({ ctusPerSlice: 1 }, format, 36, pictures);
const extended = encodeAll(
  {
    predictors: [
      'planar',
      'dc',
      { use: 'angular', wideAngles: true },
      'pdpc',
      'template',
      'edge-slope',
      'cross-component',
    ],
    partitioner: 'multi-type',
    referenceLines: 'multi',
    padder: 'reverse',
  },
  format,
  36,
  pictures,
);
const numRuns = Number(process.env.INTRALAB_FUZZ_RUNS ?? 150);

async function unitsOf(stream) {
  const units = [];
  for await (const unit of readNals([stream])) units.push(unit);
  return units;
}

const join = (units) => Buffer.concat(units.map((unit) => packNal(unit, true)));
const outcome = (stream) => decodeAll(stream).catch((error) => error);

const anyEdits = fc.array(
  fc.record({ at: fc.nat(), removed: fc.nat(2), added: fc.uint8Array({ maxLength: 2 }), flip: fc.nat(8) }),
  { minLength: 1, maxLength: 3 },
);

function edited(stream, edits) {
  const bytes = [...stream];
  for (const { at, removed, added, flip } of edits) {
    if (flip < 8 && removed > 0) bytes[at % bytes.length] ^= 1 << flip;
    else bytes.splice(at % bytes.length, removed, ...added);
  }
  return Uint8Array.from(bytes);
}

describe.each([
  ['an HEVC stream', hevc],
  ['an extended stream', extended],
])('%s', (_name, { stream, header, coded, reconstructions }) => {
  test('decodes alike in chunks of any size', async () => {
    for (const size of [1, 2, 3, 50]) {
      const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, i) =>
        stream.subarray(i * size, (i + 1) * size),
      );
      const decoded = [];
      for await (const { picture, bits } of decodeStream(chunks, builtIns)) decoded.push({ picture, bits });
      expect(decoded.map(({ picture }) => picture)).toEqual(reconstructions);
      expect(decoded.map(({ bits }) => bits)).toEqual([header.bits + coded[0].bits, coded[1].bits]);
    }
  });

  test('is refused when cut anywhere', async () => {
    const betweenPictures = header.bytes.length + coded[0].bytes.length;
    const cuts = fc.sample(fc.nat(stream.length - 1), { seed: 1, numRuns: 60 });
    for (const cut of [0, 3, betweenPictures, stream.length - 1, ...cuts]) {
      expect(await outcome(stream.subarray(0, cut)), `cut at ${cut}`).toBeInstanceOf(StreamError);
    }
  });

  test('is refused when any unit is lost', async () => {
    const units = await unitsOf(stream);
    for (const i of units.keys())
      expect(await outcome(join(units.toSpliced(i, 1))), `unit ${i}`).toBeInstanceOf(StreamError);
  });

  test('when altered, is refused or gives the very same pictures', { timeout: 3_600_000 }, async () => {
    const property = fc.asyncProperty(anyEdits, async (edits) => {
      const result = await outcome(edited(stream, edits));
      if (result instanceof StreamError) return;
      if (result instanceof Error) throw result;
      expect(result.map((picture) => picture.format)).toEqual([format, format]);
      expect(
        rawBytes(
          result.map(({ picture }) => picture),
          8,
        ).equals(rawBytes(reconstructions, 8)),
      ).toBe(true);
    });
    await fc.assert(property, { seed: numRuns, numRuns, unbiased: true, endOnFailure: true });
  });
});

test('altered plain HEVC, whose headers have no check value, fails only with a stream error', {
  timeout: 3_600_000,
}, async () => {
  const units = (await unitsOf(hevc.stream)).slice(1, -1);
  const property = fc.asyncProperty(fc.nat(3), anyEdits, async (index, edits) => {
    const result = await outcome(
      join(units.with(index, { ...units[index], payload: edited(units[index].payload, edits) })),
    );
    if (result instanceof Error) expect(result).toBeInstanceOf(StreamError);
    else expect(result.length).toBeGreaterThan(0);
  });
  await fc.assert(property, { seed: numRuns, numRuns, unbiased: true, endOnFailure: true });
});

describe('the message names the cause', async () => {
  const units = await unitsOf(extended.stream);
  const sets = units.slice(1, 4).map(({ payload }) => payload);
  const describedAs = (payload) => join(units.with(0, { ...units[0], payload }));
  const [first, second] = hevc.coded.map(({ bytes }) => bytes);
  const end = hevc.stream.subarray(hevc.header.bytes.length + first.length + second.length);
  const huge = sequenceParameters({
    format: formatOf(65536, 65536),
    layout: { width: 65536, height: 65536, ctuSize: 64 },
    partitioner: { ctuSize: 64, minSize: 8 },
  });

  test.each([
    [Buffer.alloc(0), /empty/],
    [Buffer.from('YUV4MPEG2 W16 H16\n'), /not a video stream that intralab reads/],
    [hevc.stream.subarray(0, -end.length), /cut short after 2 whole picture/],
    [Buffer.concat([hevc.header.bytes, first, end]), /end does not match the 1 picture/],
    [Buffer.concat([hevc.header.bytes, second, first, end]), /end does not match the 2 picture.*order/],
    [Buffer.concat([hevc.header.bytes, first, first, end]), /end does not match the 2 picture/],
    [Buffer.concat([hevc.stream, hevc.stream]), /more data after the end/],
    [describedAs(units[0].payload.with(2, 9)), /format version 9, and this intralab reads up to 2/],
    [
      describedAs(packDescription({ plugins: { padder: './evil.js' }, versions: { './evil.js': '1' } }, sets)),
      /needs the plugin ".\/evil.js".*--plugin/,
    ],
    [
      describedAs(packDescription({ plugins: { padder: { use: 'fixed', value: -1 } } }, sets)),
      /stream's codec: padder.value/,
    ],
    [describedAs(packDescription({ size: [5000, 5000] }, sets)), /two picture sizes/],
  ])('case %#', (stream, message) => expect(decodeAll(stream)).rejects.toThrow(message));

  test('a size past the limit is refused before anything is allocated', async () => {
    const plain = (await unitsOf(hevc.stream)).slice(1, -1);
    await expect(decodeAll(join(plain.with(1, { ...plain[1], payload: huge })))).rejects.toThrow(
      /65536×65536, past the limit/,
    );
  });
});
