import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codecPlugins } from '../../core/codec/config.js';
import { InputError } from '../../core/errors.js';
import { anyCodec } from '../support/any-codec.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';

const anyCase = fc.record({
  codec: anyCodec(builtIns),
  width: fc.integer({ min: 1, max: 140 }),
  height: fc.integer({ min: 1, max: 76 }),
  chroma: fc.constantFrom('420', '420', '444', '400'),
  bitDepth: fc.constantFrom(8, 10),
  qp: fc.integer({ min: 0, max: 51 }),
  seed: fc.nat(),
});

test('the decoder equals the reconstruction, whatever the plugins and options', { timeout: 3_600_000 }, async () => {
  const used = new Set();
  const property = fc.asyncProperty(anyCase, async ({ codec, width, height, chroma, bitDepth, qp, seed }) => {
    const format = formatOf(width, height, { chroma, bitDepth });
    let encoded = null;
    try {
      encoded = encodeAll(codec, format, qp, [patchwork(format, seed)]);
    } catch (error) {
      // Options that contradict each other are refused with a reason before anything is coded.
      fc.pre(!(error instanceof InputError && /plugin "|predictors:/.test(error.message)));
      throw error;
    }
    const [decoded] = await decodeAll(encoded.stream, { trace: [undefined, 'usage', 'blocks'][Math.abs(seed) % 3] });
    expect(rawBytes([decoded.picture], bitDepth).equals(rawBytes(encoded.reconstructions, bitDepth))).toBe(true);
    expect(decoded.bits).toBe(encoded.bits);
    for (const name of codecPlugins(codec)) used.add(name);
  });
  const numRuns = Number(process.env.INTRALAB_FUZZ_RUNS ?? 80);
  await fc.assert(property, { seed: numRuns, numRuns, maxSkipsPerRun: 3, unbiased: true, endOnFailure: true });
  expect([...used].sort()).toEqual(
    builtIns
      .all()
      .map(({ definition }) => definition.name)
      .sort(),
  );
});
