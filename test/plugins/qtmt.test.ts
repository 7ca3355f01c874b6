import { describe, expect, test } from 'vitest';
import { NO_SPLIT, QUAD_SPLIT } from '../../core/plugin/partitioner.js';
import {
  HORIZONTAL_BINARY as HB,
  HORIZONTAL_TERNARY as HT,
  VERTICAL_BINARY as VB,
  VERTICAL_TERNARY as VT,
} from '../../plugins/partitioners/multi-type/splits.js';
import qtmt from '../../plugins/partitioners/qtmt/index.js';
import { mayFollowLuma } from '../../plugins/predictors/cclm/dual-tree.js';

const Q = QUAD_SPLIT;

/** Its flags pass each bin to the coder, which is a list, as the flag's name, the context and the value. */
function create(options = {}, chroma = '420') {
  let count = 0;
  const flag = () => {
    const name = ['split', 'quad', 'vertical', 'binary', 'strips', 'upright'][count++];
    return { code: (bins, value, context = 0) => bins.push(`${name}[${context}]=${+value}`) && value };
  };
  return qtmt.create({ options: qtmt.options.parse(options), format: { chroma }, qp: 30, syntax: { flag } });
}

/** The node that a path leads to from a unit of 128. A step is a split, or a split and the part to take. */
function nodeAt(path, { right = 999, bottom = 999, hasLuma = true, left = undefined, above = undefined } = {}) {
  const make = (x, y, width, height, parent, madeBy, index) => ({
    ...{ x, y, width, height, parent, madeBy, index, hasLuma },
    depth: parent ? parent.depth + 1 : 0,
    crossesRight: x + width > right,
    crossesBottom: y + height > bottom,
    leftHeight: () => left?.height ?? 0,
    aboveWidth: () => above?.width ?? 0,
    unitAt: (column) => (column < x ? left : above),
  });
  return path.reduce(
    (node, step) => {
      const [split, index] = Array.isArray(step) ? step : [step, 0];
      const [x, y, across, down] = split.parts[index];
      const { width, height } = node;
      return make(node.x + x * width, node.y + y * height, across * width, down * height, node, split, index);
    },
    make(0, 0, 128, 128, undefined, NO_SPLIT, 0),
  );
}

const offered = (path, where = {}, options = {}) => new Set(create(options).units.offers(nodeAt(path, where)));

describe('the splits on offer', () => {
  test.each([
    ['only quad splits above 32', [Q], [NO_SPLIT, Q]],
    ['all at 32', [Q, Q], [NO_SPLIT, Q, HB, VB, HT, VT]],
    ['no quad split at 8, and no part under 4', [Q, Q, Q, Q], [NO_SPLIT, HB, VB]],
    ['the middle of three is not halved the same way', [Q, Q, [VT, 1]], [NO_SPLIT, HB, HT, VT]],
    ['three cuts at most', [Q, Q, HB, VB, HB], [NO_SPLIT]],
  ])('%s', (_name, path, splits) => expect(offered(path)).toEqual(new Set(splits)));

  test('only cuts along the edge reach it, and a corner splits in four', () => {
    expect(offered([Q, Q], { right: 24 })).toEqual(new Set([Q, VB]));
    expect(offered([Q, Q], { bottom: 24 })).toEqual(new Set([Q, HB]));
    expect(offered([Q, Q], { right: 24, bottom: 24 })).toEqual(new Set([Q]));
    expect(offered([Q], { right: 24 }, { luma: { minQuad: 64 } })).toEqual(new Set([Q]));
  });

  test('cuts across the edge do not count against the depth', () => {
    const options = { luma: { maxDepth: 1 } };
    expect(offered([Q, Q, HB], { bottom: 16 }, options)).toContain(VB);
    expect(offered([Q, Q, HB], {}, options)).not.toContain(VB);
  });

  test('no part straddles the squares of 64', () => {
    const options = { luma: { maxBinary: 128, maxTernary: 64 } };
    expect(offered([], {}, options)).toEqual(new Set([NO_SPLIT, Q, HB, VB]));
    expect(offered([HB], {}, options)).toEqual(new Set([NO_SPLIT, VB]));
    expect(offered([VB], {}, options)).toEqual(new Set([NO_SPLIT, HB]));
    expect(offered([], { bottom: 64 }, options)).toEqual(new Set([Q]));
  });

  test('a chroma block may be 2 high, but not 2 wide or under 16 samples', () => {
    expect(offered([Q, Q, Q, HB], { hasLuma: false })).toEqual(new Set([NO_SPLIT, HB, VB]));
    expect(offered([Q, Q, Q, VB], { hasLuma: false })).toEqual(new Set([NO_SPLIT, HB]));
    const carries = (split, chroma) => create({}, chroma).carriesChroma(nodeAt([Q, Q, Q]), split);
    expect([carries(HT, '420'), carries(VT, '420'), carries(VT, '444')]).toEqual([true, false, true]);
  });
});

test('a large unit is halved along its longer side into blocks', () => {
  const { transforms, chromaTransform } = create({ maxTransformSize: 32 });
  const nodes = [[HB], [VB], [Q], [Q, Q]].map((path) => nodeAt(path));
  expect(nodes.flatMap(transforms.offers)).toEqual([VB, HB, Q, NO_SPLIT]);
  expect(nodes.map(chromaTransform)).toEqual([VB, HB, Q, NO_SPLIT]);
});

test('a unit has four strips, two if it has 32 samples, and none if it has 16', () => {
  const counts = (width, height) =>
    create()
      .strips.offers({ width, height })
      .map(({ parts }) => parts.length);
  expect([counts(8, 8), counts(4, 8), counts(4, 4)]).toEqual([[0, 4, 4], [0, 2, 2], [0]]);
  expect(create({ subPartitions: false }).strips).toBeUndefined();
});

test.each([
  [[Q], {}, Q, 'split[0]=1'],
  [[Q, Q], {}, VT, 'split[6]=1 quad[3]=0 vertical[0]=1 binary[3]=0'],
  [[Q, Q], { right: 24 }, VB, 'quad[3]=0'],
  [
    [Q, Q],
    { left: nodeAt([Q, Q, Q]), above: nodeAt([Q, Q, VT]) },
    HB,
    'split[8]=1 quad[4]=0 vertical[2]=0 binary[1]=1',
  ],
  [[Q, Q, HT], {}, HB, 'split[3]=1 vertical[4]=0'],
  [[Q, Q, HB, VB], {}, HB, 'split[3]=1 vertical[0]=0 binary[0]=1'],
])('the flags of a split have the contexts of H.266, case %#', (path, where, split, expected) => {
  const { units } = create();
  const node = nodeAt(path, where);
  const bins = [];
  expect(units.code(bins, node, units.offers(node), split)).toBe(split);
  expect(bins.join(' ')).toBe(expected);
});

test.each([
  ['both trees in four', [Q, HT], [Q, VB], NO_SPLIT, true],
  ['neither split', [], [], NO_SPLIT, true],
  ['luma in strips', [], [], HB, false],
  ['luma in two', [Q], [HB], NO_SPLIT, false],
  ['chroma stacked', [HB], [Q], NO_SPLIT, true],
  ['chroma stacked, then side by side', [HB, VB, HB], [Q], NO_SPLIT, true],
  ['chroma stacked twice', [HB, HB], [Q], NO_SPLIT, false],
  ['chroma side by side', [VB], [Q], NO_SPLIT, false],
])('whether cclm applies in a dual tree: %s', (_name, chromaPath, lumaPath, strips, applies) => {
  const parent = nodeAt([Q, ...chromaPath], { hasLuma: false });
  const region = { hasLuma: false, parent, unitAt: () => nodeAt([Q, ...lumaPath]), regionAt: () => ({ strips }) };
  expect(mayFollowLuma(region)).toBe(applies);
});
