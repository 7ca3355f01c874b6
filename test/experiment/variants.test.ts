import { describe, expect, test } from 'vitest';
import { assignment, ExperimentDocument } from '../../core/experiment/file/document.js';
import { applyPatch, nest } from '../../core/experiment/file/patch.js';
import { expandVariants, selectVariants } from '../../core/experiment/file/variants.js';

function expand(data: Record<string, unknown>) {
  const layer = { label: 'e.json5', folder: '.', data };
  return expandVariants(new ExperimentDocument([layer], layer));
}

const outline = (data: Record<string, unknown>) =>
  [...expand(data).variants.values()]
    .slice(1)
    .map(({ name, against, patches }) => [name, against.join(), patches.map(({ patch }) => patch)]);

describe('a name in --set', () => {
  const data = {
    variants: { fixed: {}, dc: {}, x264: {}, 'no-sao': {} },
    ablation: { tools: { lines: {}, slope: {} } },
  };
  const withSets = (...sets: string[]) => {
    const layer = { label: 'e.json5', folder: '.', data };
    return expandVariants(new ExperimentDocument([layer, ...sets.map(assignment)], layer));
  };

  test.each([
    ['variants.fixd.sao=false', 'fixed'],
    ['variants.fiexd.padder.value=64', 'fixed'],
    ['variants.DC.sao=false', 'dc'],
    ['variants.no_sao.rdoq=false', 'no-sao'],
    ['variants.anchr.sao=false', 'anchor'],
    ['ablation.tools.line.sao=false', 'lines'],
  ])('is refused if it is nearly a known one: %s', (set, meant) => {
    expect(() => withSets(set)).toThrow(`Did you mean "${meant}"? To add it, also give --set`);
  });

  test('is refused if it is nearly one that an earlier --set has added', () => {
    expect(() => withSets('variants.mine.sao=false', 'variants.mnie.rdoq=false')).toThrow('Did you mean "mine"?');
  });

  test.each(['hm', 'x265', 'fixed64', 'no-rdoq'])('adds a variant, with a notice, if it is plainly new: %s', (name) => {
    const { variants, notices } = withSets(`variants.${name}.sao=false`, `variants.${name}.rdoq=false`);
    expect(variants.get(name)?.patches).toHaveLength(2);
    expect(notices).toEqual([expect.stringContaining(`this adds variants.${name},`)]);
  });

  test.each([
    ['variants.fixed.sao=false'],
    ['variants.fixd={sao:false}'],
    ['variants={fixd:{sao:false}}'],
    ['variants.fixd.sao=false', 'variants.fixd={}'],
  ])('passes quietly if it is known, or given as an object: %s', (...sets) => {
    const { variants, notices } = withSets(...sets);
    expect((variants.get('fixd') ?? variants.get('fixed'))?.patches.map(({ patch }) => patch)).toContainEqual({
      sao: false,
    });
    expect(notices).toEqual([]);
  });
});

describe('patches', () => {
  const defaults = {
    predictors: [{ use: 'planar' }, { use: 'angular', directions: 33 }],
    partitioner: { use: 'quadtree' },
  };
  const apply = (...patches: Record<string, unknown>[]) =>
    patches.reduce((codec, patch) => applyPatch(codec, patch, defaults, 'x'), {});

  test('options without `use` go to the inherited plugin', () => {
    expect(apply({ partitioner: { depth: 2 } })).toEqual({ partitioner: { use: 'quadtree', depth: 2 } });
    expect(apply({ partitioner: 'other' }, { partitioner: { depth: 2 } })).toEqual({
      partitioner: { use: 'other', depth: 2 },
    });
  });

  test('the same plugin keeps its other options; another plugin, or a bare name, starts afresh', () => {
    const first = { padder: { use: 'p', a: 1, b: 1 } };
    expect(apply(first, { padder: { use: 'p', b: 2 } })).toEqual({ padder: { use: 'p', a: 1, b: 2 } });
    expect(apply(first, { padder: { use: 'q' } })).toEqual({ padder: { use: 'q' } });
    expect(apply(first, { padder: 'p' })).toEqual({ padder: 'p' });
  });

  test('predictors are appended, changed in place and removed', () => {
    const added = { addPredictors: ['pdpc', { use: 'angular', directions: 65 }] };
    expect(
      apply(added, nest('predictors.angular.taps', 4, ''), {
        addPredictors: ['angular'],
        removePredictors: ['planar'],
      }),
    ).toEqual({
      predictors: [{ use: 'angular', directions: 65, taps: 4 }, 'pdpc'],
    });
    expect(defaults.predictors).toEqual([{ use: 'planar' }, { use: 'angular', directions: 33 }]);
    expect(() => apply({ removePredictors: ['planer'] })).toThrow(
      'x.removePredictors: "planer" is not among the predictors. Did you mean "planar"?',
    );
  });
});

describe('a later layer', () => {
  function codecOf(name: string, data: Record<string, unknown>, ...sets: string[]) {
    const layer = { label: 'e.json5', folder: '.', data };
    const { variants } = expandVariants(new ExperimentDocument([layer, ...sets.map(assignment)], layer));
    return variants
      .get(name)
      .patches.reduce((codec, { patch }) => applyPatch(codec, patch, { predictors: [] }, ''), {});
  }

  test("takes back a codec's key or a plugin's option with null", () => {
    const data = { variants: { x: { sao: false, padder: { use: 'fixed', value: 3 } } } };
    expect(codecOf('x', data, 'variants.x.sao=null', 'variants.x.padder.value=null')).toEqual({
      padder: { use: 'fixed' },
    });
    expect(codecOf('x', data, 'variants.x.padder=null', 'variants.x.padder.depth=1')).toEqual({
      sao: false,
      padder: { depth: 1 },
    });
  });

  test("changes an ablation's tool without losing its plugins", () => {
    const data = { ablation: { tools: { a: { partitioner: 'binary' }, b: { addPredictors: ['pdpc'] } } } };
    const sets = ['ablation.tools.a.partitioner.depth=2', 'ablation.tools.b.predictors.angular.directions=65'];
    expect(codecOf('all', data, ...sets)).toEqual({
      partitioner: { use: 'binary', depth: 2 },
      predictors: ['pdpc', { use: 'angular', directions: 65 }],
    });
  });
});

test('a sweep is the product of its lists, named by what varies', () => {
  expect(outline({ sweep: { 'padder.value': [0, 9], padder: ['fixed'], sao: [true, false] } })).toEqual([
    ['sao=true,padder.value=0', 'anchor', [{ padder: 'fixed' }, { sao: true }, { padder: { value: 0 } }]],
    ['sao=true,padder.value=9', 'anchor', [{ padder: 'fixed' }, { sao: true }, { padder: { value: 9 } }]],
    ['sao=false,padder.value=0', 'anchor', [{ padder: 'fixed' }, { sao: false }, { padder: { value: 0 } }]],
    ['sao=false,padder.value=9', 'anchor', [{ padder: 'fixed' }, { sao: false }, { padder: { value: 9 } }]],
  ]);
});

test('several sweeps may start from, and be measured against, other variants', () => {
  const padder = ['reverse', { use: 'fixed', value: 3 }];
  const rows = outline({
    variants: { slices: {} },
    sweep: [{ padder }, { from: 'slices', against: 'slices', padder }],
  });
  expect(rows.map(([name, against]) => `${name} ${against}`)).toEqual([
    'slices anchor',
    'padder=reverse anchor',
    'padder=fixed(value=3) anchor',
    'slices,padder=reverse slices',
    'slices,padder=fixed(value=3) slices',
  ]);
});

test('an ablation adds each tool alone, and takes each out of the whole', () => {
  const [a, b, c] = [{ a: 1 }, { b: 1 }, { c: 1 }];
  expect(
    outline({ variants: { hm: {} }, ablation: { name: 'best', against: 'hm', tools: { a, b, c } } }).slice(1),
  ).toEqual([
    ['best', 'anchor,hm', [a, b, c]],
    ['only-a', 'anchor', [a]],
    ['only-b', 'anchor', [b]],
    ['only-c', 'anchor', [c]],
    ['without-a', 'best', [b, c]],
    ['without-b', 'best', [a, c]],
    ['without-c', 'best', [a, b]],
  ]);
});

test('--only keeps what a variant is measured against', () => {
  const list = expand({ variants: { a: { against: 'c' }, b: { against: 'a' }, c: {} } });
  expect(selectVariants(list, ['b']).map(({ name, against }) => [name, against])).toEqual([
    ['anchor', []],
    ['a', []],
    ['b', ['a']],
  ]);
  expect(() => selectVariants(list, ['anchr'])).toThrow('Did you mean "anchor"?');
});

const hundred = Array.from({ length: 100 }, (_, i) => i);
test.each([
  [{ variants: { anchor: {} } }, 'variants.anchor: the name "anchor" is taken'],
  [
    { variants: { slices: {}, a: { against: 'slice' } } },
    'variants.a.against: there is no variant "slice". Did you mean "slices"?',
  ],
  [{ variants: { a: { against: 'a' } } }, 'against itself'],
  [{ variants: { a: { from: 'b' }, b: { from: 'a' } } }, 'cycle: a -> b -> a'],
  [
    { variants: { a: { import: { csv: 'x' }, sao: false } } },
    'variants.a.sao: this key cannot be combined with "import"',
  ],
  [{ variants: { a: { import: { csv: 'x' } }, b: { from: 'a' } } }, '"a" has no codec to change'],
  [
    { sweep: { a: hundred, b: hundred, c: hundred, d: hundred, e: hundred } },
    '10000000000 combinations are past the limit',
  ],
  [{ sweep: { sao: [true, true] } }, 'the name "sao=true" is taken'],
  [{ ablation: { tools: { a: {} } } }, 'at least two tools'],
])('refuses impossible variants %#', (data, message) => {
  expect(() => expand(data)).toThrow(message);
});
