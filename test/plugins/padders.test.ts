import { definePadder } from 'intralab/plugin';
import { describe, expect, test } from 'vitest';
import { loadPlugins } from '../../core/plugin/load.js';
import { encodeAll, formatOf } from '../support/codec.js';
import { scene } from '../support/scene.js';

/** Each sample tells its place within 16×16: (3, 4) is 67. */
const samples = (x, y) => 16 * (y % 16) + (x % 16);
const lineOf = (padder, block, rest = {}) => scene({ codec: { padder }, block, samples, ...rest }).line();
const times = (count, value) => Array(count).fill(value);

const TOP_EDGE = [4, 0, 4, 4];
const LEFT_EDGE = [0, 4, 4, 4];
/** The last of four: neither its above-right nor its below-left neighbour is coded yet. */
const LAST_OF_FOUR = [4, 4, 4, 4];
/** The first block of the last of 2×2 coding tree units. */
const NEW_UNIT = [64, 64, 4, 4];

const DEEP = formatOf(128, 128, { bitDepth: 10 });

test('with nothing available the line is mid-grey, and the padder is not asked', () => {
  const padder = { use: 'fixed', value: 9 };
  expect(lineOf(padder, [0, 0, 4, 4])).toEqual({ left: times(8, 128), corner: [128], above: times(8, 128) });
  expect(lineOf(padder, NEW_UNIT, { sliceStart: 3, format: DEEP }).above).toEqual(times(8, 512));
});

describe.each([{ use: 'fixed' }, { use: 'neighbour', outer: 'fixed' }, { use: 'reverse', outer: 'fixed' }])(
  'the value of %j',
  (padder) => {
    const aboveRight = (options, format?) => lineOf({ ...padder, ...options }, LAST_OF_FOUR, { format }).above.slice(4);

    test('is mid-grey for the bit depth by default', () => {
      expect([aboveRight({}), aboveRight({}, DEEP)]).toEqual([times(4, 128), times(4, 512)]);
    });

    test('must fit the bit depth', () => {
      expect(aboveRight({ value: 256 }, DEEP)).toEqual(times(4, 256));
      expect(() => aboveRight({ value: 256 })).toThrow('value 256 does not fit 8-bit samples');
    });
  },
);

test('fixed fills every gap with its value, and touches nothing else', () => {
  expect(lineOf('fixed', TOP_EDGE)).toEqual({
    left: [3, 19, 35, 51, ...times(4, 128)],
    corner: [128],
    above: times(8, 128),
  });
  expect(lineOf({ use: 'fixed', value: 7 }, LAST_OF_FOUR)).toEqual({
    left: [67, 83, 99, 115, 7, 7, 7, 7],
    corner: [51],
    above: [52, 53, 54, 55, 7, 7, 7, 7],
  });
});

describe.each(['neighbour', 'reverse', 'substitute'])('%s', (padder) => {
  test("above missing: the left column's top sample", () => {
    expect(lineOf(padder, TOP_EDGE)).toEqual({
      left: [3, 19, 35, 51, 51, 51, 51, 51],
      corner: [3],
      above: times(8, 3),
    });
  });

  test("left missing: the above row's first sample", () => {
    expect(lineOf(padder, LEFT_EDGE)).toEqual({
      left: times(8, 48),
      corner: [48],
      above: [48, 49, 50, 51, 52, 53, 54, 55],
    });
  });

  test('blocks not yet coded: the nearest sample', () => {
    const { left, above } = lineOf(padder, LAST_OF_FOUR);
    expect([left.slice(3), above.slice(3)]).toEqual([times(5, 115), times(5, 55)]);
  });

  test("past the picture's right edge: the nearest sample", () => {
    expect(lineOf(padder, [0, 16, 16, 16], { format: formatOf(24, 32) }).above.slice(22)).toEqual([
      246,
      ...times(9, 247),
    ]);
  });

  test('a slice that starts at the above-right unit leaves that alone to pad from', () => {
    const format = formatOf(128, 128);
    const line = lineOf(padder, [32, 64, 32, 32], { sliceStart: 1, format });
    expect(line.above).toEqual([...times(32, 15), ...Array.from({ length: 32 }, (_, x) => 240 + (x % 16))]);
  });

  test('a rectangle reaches its own side plus the longer one', () => {
    expect(lineOf(padder, [8, 0, 8, 4])).toEqual({
      left: [7, 23, 39, 55, 71, 87, 103, ...times(5, 119)],
      corner: [7],
      above: times(16, 7),
    });
  });
});

test('a corner in another slice: neighbour takes the rounded mean, substitute the left sample', () => {
  // The left column starts with 15, the row above with 240.
  expect(lineOf('neighbour', NEW_UNIT, { sliceStart: 1 }).corner).toEqual([128]);
  expect(lineOf('substitute', NEW_UNIT, { sliceStart: 1 }).corner).toEqual([15]);
  expect(lineOf('neighbour', NEW_UNIT).corner).toEqual([255]);
});

test('neighbour can give the outer segments a fixed value', () => {
  const { left, above } = lineOf({ use: 'neighbour', outer: 'fixed', value: 9 }, LAST_OF_FOUR);
  expect([left.slice(3), above.slice(3)]).toEqual([
    [115, 9, 9, 9, 9],
    [55, 9, 9, 9, 9],
  ]);
});

test('a farther line is padded from its own samples', () => {
  const line = scene({ codec: { padder: 'neighbour' }, block: TOP_EDGE, samples }).line(2);
  expect(line).toEqual({ left: [1, 17, 33, ...times(7, 49)], corner: times(5, 1), above: times(10, 1) });
});

describe('in whole pictures, with every line and shape, neighbour differs from substitute', () => {
  /** The missing segments of each line that the two pad differently, in a picture of 3×3 coding tree units. */
  async function differences(ctusPerSlice) {
    const found = new Set();
    const distances = new Set();
    const registry = await loadPlugins();
    const definition = definePadder({
      name: 'both',
      version: '1',
      description: 'for a test',
      create(context) {
        const [first, second] = ['neighbour', 'substitute'].map((name) =>
          registry.find(name).definition.create(context),
        );
        return {
          pad(line, gaps, block) {
            first.pad(line, gaps, block);
            const padded = line.samples.slice(line.first, line.last + 1);
            second.pad(line, gaps, block);
            distances.add(line.distance);
            if (padded.every((value, i) => value === line.samples[line.first + i])) return;
            found.add(['left', 'corner', 'above'].filter((segment) => gaps[segment].missing).join());
          },
        };
      },
    });
    registry.add({ definition, file: 'both.ts', builtIn: false });
    const codec = { padder: 'both', partitioner: 'multi-type', referenceLines: 'multi', effort: 'fast', ctusPerSlice };
    encodeAll(codec, formatOf(136, 136), 32, undefined, registry);
    expect(distances.size).toBe(4);
    return [...found];
  }

  test.each([
    ['nowhere with one slice', 0, []],
    ['nowhere with slices that are no longer than a row', 2, []],
    ['at a corner that alone is missing, when a longer slice starts within a row', 4, ['corner']],
  ])('%s', async (_name, ctusPerSlice, expected) => expect(await differences(ctusPerSlice)).toEqual(expected));
});

describe('reverse', () => {
  const predict = (padder, block, direction) => scene({ codec: { padder }, block, samples }).predict(direction);

  test('rays into a missing above-right block are read beneath the block, which repeats the left one', () => {
    expect(predict('reverse', LAST_OF_FOUR, [32, -32])).toEqual([
      [53, 54, 55, 115],
      [54, 55, 115, 115],
      [55, 115, 115, 115],
      [115, 115, 115, 115],
    ]);
  });

  test('a predictor that smooths its line smooths the join too', () => {
    // The row above ends with 127, and the left column with 247.
    expect(predict('reverse', [8, 8, 8, 8], [32, -32])[0].slice(-3)).toEqual([126, 157, 217]);
  });

  test('in a tall block, a ray that meets the left column first is read there', () => {
    // From column 4 of the row above, a diagonal reaches the left column at row 4: sample (27, 20).
    const tall = scene({ codec: { padder: 'reverse' }, block: [28, 16, 4, 16], samples });
    expect(tall.line(0, { dx: 32, dy: -32 }).above.slice(4, 7)).toEqual([75, 91, 107]);
  });

  test('a ray takes the row nearest to where it meets the left column, on any line', () => {
    const { line } = scene({ codec: { padder: 'reverse' }, block: [28, 16, 4, 16], samples });
    // From 5, 6 and 7 columns past the corner, a ray drops 7.6, 9.1 and 10.7 rows: to rows 7, 8 and 10 of column 27.
    expect(line(0, { dx: 21, dy: -32 }).above.slice(4, 7)).toEqual([123, 139, 171]);
    // The second line starts a row higher, but is also a column further left: rows 4, 5 and 6 of column 26.
    expect(line(1, { dx: 32, dy: -32 }).above.slice(4, 7)).toEqual([74, 90, 106]);
  });

  test("leaves the line alone without a left block, at the picture's right edge", () => {
    const { line } = scene({ codec: { padder: 'reverse' }, block: [0, 16, 16, 16], samples, format: formatOf(16, 32) });
    expect(line(0, { dx: 32, dy: -32 }).above.slice(16)).toEqual(times(16, 255));
  });

  test('leaves the line alone for a direction that does not lean to the right', () => {
    const { line } = scene({ codec: { padder: 'reverse' }, block: LAST_OF_FOUR, samples });
    for (const dx of [0, -13]) expect(line(0, { dx, dy: -32 }).above.slice(4)).toEqual(times(4, 55));
  });

  test.each([
    ['other directions', LAST_OF_FOUR, [-32, 32]],
    ['no left block', [0, 12, 4, 4], [32, -32]],
    ['an above-right block that is there', [8, 8, 4, 4], [32, -32]],
  ])('is neighbour with %s', (_name, block, direction) => {
    expect(predict('reverse', block, direction)).toEqual(predict('neighbour', block, direction));
  });
});
