// What other encoders may put in their headers, and ours never does. FFmpeg 8, where it is there, vouches for each case.
import { describe, expect, test } from 'vitest';
import { headerOf, NalType } from '../../plugins/bases/vvc/nal.js';
import { decodeAll, encodeAll, formatOf, rawBytes } from '../support/codec.js';
import { ffmpeg8Decode, hasFfmpeg8 } from '../support/ffmpeg8.js';
import { packed, rewritten, unit } from './rewriting.js';

const format = formatOf(32, 64);
const codec = { base: 'vvc', effort: 'fast', partitioner: { use: 'qtmt', ctuSize: 32 } };
const whole = encodeAll(codec, format, 32);
const sliced = encodeAll({ ...codec, ctusPerSlice: 1 }, format, 32);
const samplesOf = ({ reconstructions }) => rawBytes(reconstructions, 8);
const unchanged = () => {};
const AUD = 20;
const FILLER = 25;

/** Returns the samples. */
async function decodeAlike(...accessUnits) {
  const stream = packed(accessUnits.flat());
  const decoded = await decodeAll(stream);
  const raw = rawBytes(
    decoded.map(({ picture }) => picture),
    8,
  );
  if (hasFfmpeg8) {
    const theirs = ffmpeg8Decode(stream);
    expect({ errors: theirs.errors, isSame: theirs.raw.equals(raw) }).toEqual({ errors: [], isSame: true });
  }
  return raw;
}

const SAME_PICTURE = {
  'a picture header that holds all it can'({ pps, picture, slice }) {
    Object.assign(pps, { ctuSize: 32, isDeblockingOverridable: true, qp: 20 });
    pps.inPictureHeader = { deblocking: true, references: true, sao: true, alf: true, qp: true };
    picture.controls = { ...slice.controls, qpDelta: 12, deblocking: pps.deblocking };
    pps.deblocking = { ...pps.deblocking, tcOffsets: [6, 6, 6] };
    slice.holdsPictureHeader = false;
  },
  'a slice that overrides the QPs and switches deblocking on'({ pps, slice }) {
    Object.assign(slice.controls, { qpDelta: -8, deblocking: pps.deblocking });
    Object.assign(pps, {
      qp: 40,
      chromaQpOffsets: [2, -3, 4],
      slicesHaveChromaOffsets: true,
      isDeblockingOverridable: true,
    });
    pps.deblocking = { ...pps.deblocking, isOn: false };
    slice.chromaQpOffsets = [-2, 3, -5];
  },
  'a picture that overrides the limits of its trees'({ sps, picture }) {
    picture.trees = sps.trees;
    sps.areLimitsOverridable = true;
    sps.trees = { ...sps.trees, luma: { ...sps.trees.luma, minQuad: 16, maxDepth: 1 } };
  },
  'tools that are on in the sequence and off in the picture'({ tools, pps }) {
    Object.assign(tools, { lmcs: true, scalingLists: true, virtualBoundaries: 'by picture' });
    pps.unitsMayHaveChromaOffsets = true;
  },
  'a CRA picture with a long order count and header extensions'({ sps, pps, picture, slice }) {
    sps.references.orderBits = 16;
    Object.assign(pps, { extendsPictureHeader: true, extendsSliceHeader: true, hasOutputFlag: true });
    picture.order = 999;
    slice.type = NalType.cra;
  },
  'a picture that is smaller than its sequence allows'({ sps }) {
    sps.mayResize = true;
    sps.size = { width: 64, height: 64, margins: [1, 1, 1, 1] };
  },
};

test.each(Object.entries(SAME_PICTURE))('%s', async (_name, change) => {
  expect(await decodeAlike(await rewritten(whole.stream, change))).toEqual(samplesOf(whole));
});

test('a window that crops all four sides', async () => {
  const units = await rewritten(whole.stream, ({ sps }) => Object.assign(sps.size, { margins: [1, 2, 3, 4] }));
  const { samples } = whole.reconstructions[0].planes[0];
  const luma = [...samples].filter((_, i) => i % 32 >= 2 && i % 32 < 28 && i >> 5 >= 6 && i >> 5 < 56);
  expect([...(await decodeAlike(units)).subarray(0, 26 * 50)]).toEqual(luma);
});

describe('units that do not concern decoding', () => {
  const userData = [5, 17, ...new Array(17).fill(7)];

  test('are passed over, between slices too', async () => {
    const units = await rewritten(sliced.stream, unchanged);
    const [checksum, last] = [units.pop(), units.pop()];
    const between = [
      unit(FILLER, 255, 255, 128),
      unit(NalType.prefixSei, ...userData, 128),
      unit(NalType.prefixAps, 64, 255),
    ];
    const stream = packed([unit(AUD, 0x88), ...units, ...between, last, checksum, unit(NalType.endOfSequence)]);
    const [{ picture }] = await decodeAll(Buffer.concat([stream, stream]));
    expect(picture).toEqual(sliced.reconstructions[0]);
  });

  test('zero words may pad a slice', async () => {
    const units = await rewritten(whole.stream, unchanged);
    const stream = Buffer.concat([packed(units.slice(0, -1)), Buffer.of(0, 0, 3, 0, 0, 3), packed(units.slice(-1))]);
    expect((await decodeAll(stream))[0].picture).toEqual(whole.reconstructions[0]);
  });

  test('an MD5 is checked among other messages, and a CRC is not taken for one', async () => {
    const units = await rewritten(whole.stream, unchanged);
    const wrong = units.pop().payload.with(9, 0x55);
    const crc = unit(NalType.suffixSei, 132, 8, 1, 0, 1, 2, 3, 4, 5, 6, 128);
    expect(await decodeAll(packed([...units, crc]))).toHaveLength(1);
    await expect(decodeAll(packed([...units, unit(NalType.suffixSei, ...userData, ...wrong)]))).rejects.toThrow(
      /checksum/,
    );
  });
});

describe('a clip', () => {
  const trailing = (order, isShown = true) =>
    rewritten(whole.stream, ({ pps, picture, slice }) => {
      pps.hasOutputFlag = true;
      Object.assign(picture, { isRandomAccess: false, order, isShown });
      slice.type = 0;
    });

  test('may change its parameter sets, and do without checksums', async () => {
    const parts = await Promise.all([whole, sliced, whole].map(({ stream }) => rewritten(stream, unchanged)));
    const raw = await decodeAlike(...parts.map((units) => units.slice(0, -1)));
    expect(raw).toEqual(Buffer.concat([whole, sliced, whole].map(samplesOf)));
  });

  test('may have intra pictures that are no random access points, and some that are not shown', async () => {
    const later = await Promise.all([trailing(7), trailing(14, false), trailing(3)]);
    const raw = await decodeAlike(await rewritten(whole.stream, unchanged), ...later);
    expect(raw).toEqual(Buffer.concat([whole, whole, whole].map(samplesOf)));
  });

  test('is refused if its pictures are reordered', async () => {
    const parts = await Promise.all([rewritten(whole.stream, unchanged), trailing(2), trailing(1)]);
    await expect(decodeAll(packed(parts.flat()))).rejects.toThrow(/lacks: pictures out of display order$/);
  });
});

describe('is refused by name:', () => {
  test.each([
    ['4:2:2', ({ sps }) => Object.assign(sps, { chromaFormat: 2 })],
    ['12-bit samples', ({ sps }) => Object.assign(sps, { bitDepth: 12 })],
    ['wavefronts', ({ sps }) => Object.assign(sps, { hasWavefronts: true })],
    ['palettes without 4:4:4', ({ tools }) => Object.assign(tools, { palette: true })],
    ['QP changes within a picture', ({ pps }) => Object.assign(pps, { hasQpChanges: true })],
    ['QP changes within a picture', ({ slices }) => Object.assign(slices[1].controls, { qpDelta: 1 })],
    ['loop filters that stop at slice edges', ({ pps }) => Object.assign(pps, { filtersCrossSlices: false })],
    [
      'tools or offsets that differ between slices',
      ({ slice }) => Object.assign(slice, { dependentQuantisation: false }),
    ],
  ])('%s', async (names, change) => {
    await expect(decodeAll(packed(await rewritten(sliced.stream, change)))).rejects.toThrow(
      new RegExp(`lacks: ${names}$`),
    );
  });

  test.each([
    ['inter pictures', unit(0, 0b10010000, 0x80)],
    ['several layers', { ...unit(0, 0x80), header: 256 + headerOf(NalType.idr) }],
  ])('%s', async (name, slice) => {
    const units = await rewritten(whole.stream, unchanged);
    await expect(decodeAll(packed([...units, slice]))).rejects.toThrow(new RegExp(`lacks: ${name}$`));
  });
});
