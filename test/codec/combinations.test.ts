import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codecPlugins, parseCodec } from '../../core/codec/config.js';
import { checkCodec } from '../../core/codec/container.js';
import { BLOCK_ELEMENTS } from '../../core/codec/trace.js';
import { InputError } from '../../core/errors.js';
import { anyCodec } from '../support/any-codec.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';
import { quickOrLong } from '../support/long.js';

/** The search of a deep tree is slow, so a picture is long or tall, but not both. */
const anySize = fc
  .tuple(fc.integer({ min: 1, max: 140 }), fc.integer({ min: 1, max: quickOrLong(24, 76) }), fc.boolean())
  .map(([long, short, isTall]) => (isTall ? [short, long] : [long, short]));

const anyCaseOf = (codecs) =>
  codecs.chain((codec) =>
    fc.record({
      codec: fc.constant(codec),
      size: anySize,
      chroma: fc.constantFrom('420', '420', '444', '400'),
      bitDepth: fc.constantFrom(8, 10),
      qp: fc.integer({ min: 0, max: builtIns.base(codec.base.use).maxQp }),
      seed: fc.nat(),
    }),
  );

/** Plugins and options that do not go together are refused with a reason, before anything is coded. */
function isAccepted(codec, format) {
  try {
    checkCodec(parseCodec(codec, builtIns), builtIns, format);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

function expectWholeBreakdown({ breakdown: { elements, uses }, format: { width, height, chroma } }) {
  const totals = [0, 1, 2].map((column) => sum(Object.values(uses['(all)']).map((use) => use[column])));
  const blockBits = sum(BLOCK_ELEMENTS.map((element) => elements[element] ?? 0));
  expect(totals).toEqual([width * height, chroma === '400' ? 0 : width * height, blockBits]);
  expect(Math.min(...Object.values(elements))).toBeGreaterThan(0);
}

const used = new Set();

async function expectRoundTrip({ codec, size, chroma, bitDepth, qp, seed }) {
  const format = formatOf(...size, { chroma, bitDepth });
  fc.pre(isAccepted(codec, format));
  const encoded = encodeAll(codec, format, qp, [patchwork(format, seed)]);
  const [decoded] = await decodeAll(encoded.stream, { trace: [undefined, 'usage', 'blocks'][seed % 3] });
  expect(rawBytes([decoded.picture], bitDepth).equals(rawBytes(encoded.reconstructions, bitDepth))).toBe(true);
  expect(decoded.bits).toBe(encoded.bits);
  if (decoded.breakdown) expectWholeBreakdown(decoded);
  for (const name of codecPlugins(parseCodec(codec, builtIns))) used.add(name);
}

/** Refused codecs do not count among the runs. */
function tryCodecs(codecs, numRuns) {
  const settings = { seed: numRuns, numRuns, maxSkipsPerRun: Math.max(20, 500 / numRuns) };
  const property = fc.asyncProperty(anyCaseOf(codecs), expectRoundTrip);
  return fc.assert(property, { ...settings, unbiased: true, endOnFailure: true });
}

test('the decoder equals the reconstruction, whatever the plugins and options', { timeout: 3_600_000 }, async () => {
  const codecs = anyCodec(builtIns);
  await tryCodecs(codecs, Number(process.env.INTRALAB_FUZZ_RUNS ?? quickOrLong(20, 80)));
  // A plugin that chance left out gets a run of its own.
  const names = builtIns.all().map(({ definition }) => definition.name);
  for (const name of names) {
    const hasIt = (codec) => Object.values(codec).some((value) => [value].flat().some(({ use }) => use === name));
    if (!used.has(name)) await tryCodecs(codecs.filter(hasIt), 1);
  }
  expect([...used].sort()).toEqual(names.sort());
});
