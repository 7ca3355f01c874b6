import { describe, expect, test } from 'vitest';
import { formatOf } from '../support/codec.js';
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

test.each(['fixed', 'neighbour', 'reverse', 'substitute', { use: 'fixed', value: 9 }])(
  '%j gives mid-grey when nothing is available',
  (padder) => {
    expect(lineOf(padder, [0, 0, 4, 4])).toEqual({ left: times(8, 128), corner: [128], above: times(8, 128) });
    const format = formatOf(128, 128, { bitDepth: 10 });
    expect(lineOf(padder, NEW_UNIT, { sliceStart: 3, format }).above).toEqual(times(8, 512));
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

  test('in a tall block, a ray that meets the left column first is read there', () => {
    // From column 4 of the row above, a diagonal reaches the left column at row 4: sample (27, 20).
    const tall = scene({ codec: { padder: 'reverse' }, block: [28, 16, 4, 16], samples });
    expect(tall.line(0, { dx: 32, dy: -32 }).above.slice(4, 7)).toEqual([75, 91, 107]);
  });

  test.each([
    ['other directions', LAST_OF_FOUR, [-32, 32]],
    ['no left block', [0, 12, 4, 4], [32, -32]],
    ['an above-right block that is there', [8, 8, 4, 4], [32, -32]],
  ])('is neighbour with %s', (_name, block, direction) => {
    expect(predict('reverse', block, direction)).toEqual(predict('neighbour', block, direction));
  });
});
