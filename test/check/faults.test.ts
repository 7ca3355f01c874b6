// One plugin for each mistake. Each is sound but for its mistake, and is held to the place that the check names.
import { describe, expect, test } from 'vitest';
import { loadPlugins } from '../../core/plugin/load.js';
import { longTest } from '../support/long.js';
import { check, DISAGREE, fault, READS, TOO_EARLY, UNSTABLE } from './expect-fault.js';
import * as faulty from './faulty-plugins.js';

test.each([
  ['bare mode names', faulty.bareModes, /modes must list .* as in \[\{ name/],
  ['no pad()', faulty.lacksPad, /needs a pad\(\)/],
  ['an async method', faulty.waits, /applies\(\) must not be async/],
  ['a need that the anchor does not meet', faulty.needsManyDirections, /needs 65 directions/],
  ['a slip in create()', faulty.misspellsOptions, /TypeError: .*, at .*faulty-plugins/],
])('a plugin with %s is refused', (_, definition, cause) => expect(check(definition)).rejects.toThrow(cause));

longTest('a plugin can be checked in the codec that it needs', async () => {
  const { fault, notes } = await check(faulty.needsManyDirections, {
    predictors: [{ use: 'angular', directions: 65 }],
  });
  expect({ fault, notes }).toEqual({ fault: undefined, notes: [] });
});

longTest('a misspelt member gets a note', async () => {
  expect((await check(faulty.misspellsOffers)).notes).toEqual([expect.stringMatching(/"offer".*mean "offers"/)]);
});

longTest('the trials bring every shape at every distance, and every format but 10-bit grey', async () => {
  const [shapes, formats] = [new Set(), new Set()];
  await check(
    faulty.observer(({ chroma, bitDepth }, { width, height }, { distance }) => {
      shapes.add(`${width} ${height} ${distance}`);
      formats.add(`${chroma} ${bitDepth}`);
    }),
  );
  expect([shapes.size, formats.size]).toEqual([4 * 4 * 4, 5]);
});

test('a plugin is tried on every base that accepts it, and there on sides from 1 to 64', async () => {
  const sides = new Set<number>();
  const { fault, bases, refusals } = await check(
    faulty.sideObserver(({ width, height }) => sides.add(width).add(height)),
  );
  expect({ fault, bases, refusals }).toEqual({ fault: undefined, bases: ['hevc', 'vvc'], refusals: [] });
  expect([...sides].sort((a, b) => a - b)).toEqual([1, 2, 4, 8, 16, 32, 64]);
});

describe('a predictor', () => {
  test('that reads what is not yet coded', async () => {
    const pattern = /^predict\(\) of mode "only", .* luma block .* reads luma sample .* which is not yet coded/;
    const { x, y, height, samples } = await fault(faulty.readsBelowLeft, READS, pattern);
    expect(samples[0]).toEqual([x - 1, y + height]);
  });

  test('that reads another slice', async () => {
    const { x, y, samples, trial } = await fault(faulty.readsAcrossSlices, READS, /which lies in another slice/);
    expect(samples[0]).toEqual([x, y - 1]);
    expect(trial).toContain('units a slice');
  });

  test('that reads outside the picture to decide whether it applies', async () => {
    const { y, samples } = await fault(faulty.appliesByOutside, READS, /^applies\(\), .* lies outside the picture/);
    expect(samples[0]).toEqual([-1, y]);
  });

  test('that reads past the end of its line', async () => {
    const { width, message } = await fault(faulty.readsPastLine, READS, /past the end of the line/);
    expect(message).toContain(`samples[above + ${2 * width}] of line 0`);
  });

  test('that reads its own block, and hides that in a cache', async () => {
    const { x, y, samples } = await fault(faulty.cachesOwnSample, READS, /not yet coded/);
    expect(samples[0]).toEqual([x + 1, y + 2]);
  });

  test('that judges by the luma under chroma before that is decoded', () =>
    fault(faulty.appliesByLumaUnder, READS, /^applies\(\), .* Cb block .* reads luma sample .* not yet coded/));

  test('that changes the line', () =>
    fault(faulty.smoothsInPlace, 'writes where it may not', /changes samples\[above\]/));

  test('that is random', () =>
    fault(faulty.random, UNSTABLE, /mode "only", .* on the same input, sample .* goes from/));

  test('that remembers the block before', () => fault(faulty.remembers, UNSTABLE, /on the same input, sample/));

  test('that draws a random constant when created', () =>
    fault(faulty.randomConstant, UNSTABLE, /two encodings .* block at .* sample .* in a second encoder/));

  test('that does not clip', () =>
    fault(faulty.unclipped, 'sample out of range', /mode "only", .* is (-\d+|[2-5]\d\d), outside 0 to 255/));

  test('that overflows only at 10 bits', async () => {
    const { trial } = await fault(faulty.overflowsDeep, 'sample out of range', /is 1024, outside 0 to 1023/);
    expect(trial).toContain('10');
  });

  test('that divides zero by zero', async () => {
    const { x, y, samples } = await fault(faulty.dividesByZero, 'not a number', /is given NaN, which is stored as 0/);
    expect(samples[0]).toEqual([x, y]);
  });

  test('that reads between two samples', () =>
    fault(faulty.readsBetween, 'not a number', /reads samples\[\d+\.5\], which is undefined/));

  test('whose overflow wraps back into range', () =>
    fault(faulty.wrapsAround, 'sample out of range', /is given 65\d{3}, outside 0 to 255/));

  longTest('that writes fractions is told so', async () => {
    const { fault, notes } = await check(faulty.truncates);
    expect(fault).toBeUndefined();
    expect(notes).toEqual([expect.stringMatching(/mode "only", .* is given (\d+)\.5, which is cut to \1\./)]);
  });

  test('whose derived direction is not whole', () =>
    fault(faulty.derivesFraction, 'illegal direction', /\(0\.5, -1\) is not two whole numbers/));

  test('that offers no list', () => fault(faulty.offersBoolean, 'illegal offer', /4×4 luma: false is no list/));

  test('that takes every block for a square', async () => {
    const { x, y, width, height, samples } = await fault(faulty.squareOnly, 'sample left unwritten', /mode "only"/);
    expect(height).toBeGreaterThan(width);
    expect(samples[0]).toEqual([x, y + width]);
  });

  test('that ignores what its syntax reads', () =>
    fault(faulty.ignoresSyntax, DISAGREE, /^code\(\), .* mode "left" is written, but the decoder reads mode "above"/));

  test('that keeps something of the source', () =>
    fault(
      faulty.peeksAtSource,
      DISAGREE,
      /block at .* mode "only", made by peeks.* sample .* in the encoder and \d+ in the decoder/,
    ));

  test('that applies by the mode that it is about to signal', () =>
    fault(faulty.appliesByOwnMode, TOO_EARLY, /^applies\(\), .* block at .* goes by region\.mode,/));

  test('that predicts by whether its block has levels', () =>
    fault(faulty.predictsByLevels, TOO_EARLY, /^predict\(\) .* block at .* goes by node\.coded,/));

  test('whose code() sends data with its only mode', () =>
    fault(faulty.sendsDataInCode, 'syntax that is never sent', /^code\(\), .* block at .* 3 bin.* codeData\(\)/));

  test('whose flag does not read back', () =>
    fault(faulty.ignoresFlag, DISAGREE, /^codeFlag\(\), .* true is written, but the decoder reads false/));

  test('whose data does not fit its bins', () =>
    fault(
      faulty.cutsData,
      DISAGREE,
      /^codeData\(\) .* block at .*: \d+ is written, but the decoder reads \d+, and sample/,
    ));

  test('that proposes data and codes none', () =>
    fault(faulty.forgetsData, DISAGREE, /is written, but the decoder reads undefined/));

  test('that predicts from what it found while searching', () =>
    fault(faulty.keepsFinding, 'reads the source', /^predict\(\) .* block at .* uses what propose\(\) saw/));

  test('that searches in place', () =>
    fault(faulty.marksSource, 'writes where it may not', /^propose\(\), .* changes luma sample .* of the original/));

  test('whose score is not its SATD', () => fault(faulty.flatters, 'wrong score', /mode "only", .* gives 0, but/));

  longTest('that is never chosen', () => fault(faulty.neverOffered, 'never chosen', /never chose mode "only"\. /));

  longTest('passes with a note that counts its unchosen modes, if any other is chosen', async () => {
    const { fault, notes, unchosenCount } = await check(faulty.deadModes);
    expect({ fault, unchosenCount }).toEqual({ fault: undefined, unchosenCount: 255 });
    expect(notes).toEqual([expect.stringMatching(/never chose 255 of 256: mode "1", .* mode "8" and 247 more$/)]);
  });

  test('that throws', () =>
    fault(faulty.throws, 'throws', /8×8 luma block at \(8, 16\): Error: no luck, at .*faulty-plugins/));

  longTest('is not blamed for a read whose weight is zero, nor for refusing a format', async () => {
    const { fault, notes } = await check(faulty.harmless);
    expect(fault).toBeUndefined();
    expect(notes).toEqual(
      ['chelsea.png', 'a test card'].map((name) => expect.stringMatching(`^skipped ${name} .*only 8 bits`)),
    );
  });

  longTest('is not blamed for a bad value that it overwrites, by any means', async () => {
    const { fault, notes } = await check(faulty.unusual);
    expect({ fault, notes }).toEqual({ fault: undefined, notes: [] });
  });
});

describe('a padder', () => {
  test('that forgets that above-right may be all there is', async () => {
    const { x, trial } = await fault(faulty.trustsLeftOrAbove, 'sample left unwritten', /samples\[left\]/);
    expect([x, trial]).toEqual([0, expect.stringContaining('units a slice')]);
  });

  test('that forgets the corner', () =>
    fault(faulty.forgetsCorner, 'sample left unwritten', /^pad\(\) .* samples\[corner\]/));

  test('that copies from a gap', () =>
    fault(faulty.copiesGap, READS, /reads samples\[corner\] of line 0, .* outside the picture/));

  test('that goes out of range', () => fault(faulty.padsTooHigh, 'sample out of range', /is 256, outside 0 to 255/));

  test('that fills with undefined', () => fault(faulty.padsUndefined, 'not a number', /^pad\(\) .* given undefined/));

  test('that claims to be HEVC and is not', () => fault(faulty.falseClaim, DISAGREE, /The plugin sets `hevc`/));

  longTest('that changes nothing is told so', async () => {
    const substitute = (await loadPlugins()).find('substitute').definition;
    // A built-in plugin of another kind has this name too, and is none of the check's business.
    const { fault, notes, bases, refusals } = await check({ ...substitute, name: 'alf', sides: undefined });
    expect({ bases, refusals }).toEqual({
      bases: ['hevc'],
      refusals: [expect.stringMatching(/^base "vvc": .* sides of 4 to 32/)],
    });
    expect(fault).toBeUndefined();
    expect(notes).toEqual([expect.stringContaining('it changes nothing')]);
  });
});

describe('a partitioner', () => {
  test('whose split leaves a hole', () =>
    fault(
      faulty.leavesHole,
      'illegal split',
      /16×16 node at \(0, 0\): split "odd" does not tile its parent: no part covers sample 8,8/,
    ));

  test('whose parts overlap', () =>
    fault(faulty.overlaps, 'illegal split', /does not tile its parent: part 1 .* overlaps part 0/));

  test('that offers what is no split', () => fault(faulty.offersNothing, 'illegal offer', /option 1 is not a split/));

  test('that makes its splits anew', () => fault(faulty.remakesSplits, 'illegal offer', /split "odd" is made anew/));

  test('that offers by the split that is being chosen', () =>
    fault(faulty.offersByOwnSplit, TOO_EARLY, /^units\.offers\(\), 16×16 node .* goes by node\.split,/));

  test('whose code() sends more than the choice', () =>
    fault(faulty.sendsDataInRule, 'syntax that is never sent', /^units\.code\(\), 8×8 node .* codeData\(\)/));

  test('that prunes at random', () => fault(faulty.prunesAtRandom, UNSTABLE, /two encodings of one picture differ/));

  longTest('with a split that is always pruned', () =>
    fault(faulty.prunesAlways, 'never chosen', /chose split "odd" of units\. /),
  );
});

describe('reference lines', () => {
  test('that extend a line with whatever the picture holds', () =>
    fault(faulty.extendsBlindly, READS, /^extend\(\) of line 1, .* reads luma sample/));

  test('that write nothing for a choice', () =>
    fault(faulty.skipsChoice, 'sample left unwritten', /choice "far" with mode/));

  test('that make the codec throw are shown their own line', () =>
    fault(faulty.reachesTooFar, 'throws', /no reference line at distance 4, at .*faulty-plugins/));

  longTest('with a choice that is never offered', () =>
    fault(faulty.deadChoice, 'never chosen', /never chose choice "far"\. /),
  );
});
