import { describe, expect, test } from 'vitest';
import { Partitions } from '../../core/codec/partitions.js';
import { decodeAll, encodeAll, formatOf } from '../support/codec.js';
import { codecFor, scene } from '../support/scene.js';

const format = formatOf(136, 72);

async function lumaBlocks(partitioner, effort = 'standard', qp = 27) {
  const [{ blocks }] = await decodeAll(encodeAll({ partitioner, effort }, format, qp).stream, { trace: 'blocks' });
  return blocks.filter(({ channel }) => channel === 'luma');
}

const shapes = (blocks) => new Set(blocks.map(({ width, height }) => `${width}×${height}`));
const uses = (tool) => (block) => block.tools.includes(tool);

describe('quadtree', () => {
  const quadtree = (options) => lumaBlocks({ use: 'quadtree', ...options }, 'thorough');
  const isInherited = ({ transforms }) => transforms.length > 1;

  test('keeps to its largest and smallest unit, which may have four modes', async () => {
    expect(shapes(await quadtree({ maxSize: 16, minSize: 16 }))).toEqual(new Set(['16×16', '8×8']));
  });

  test('always: the leaves of a region share its mode', async () => {
    const blocks = await quadtree({ inheritance: 'always' });
    expect(blocks.some(isInherited)).toBe(true);
    expect(blocks.some(uses('quadtree:leaves'))).toBe(false);
  });

  test('never: each leaf has a mode of its own', async () => {
    const blocks = await quadtree({ inheritance: 'never' });
    expect(blocks.some(isInherited)).toBe(false);
    expect(blocks.every(uses('quadtree:leaves'))).toBe(true);
  });

  test('signalled: the encoder sets the flag both ways', async () => {
    const blocks = await quadtree({ inheritance: 'signalled', minSize: 16 });
    expect(blocks.some(isInherited)).toBe(true);
    expect(blocks.some(uses('quadtree:leaves'))).toBe(true);
  });

  test('a leaf sees the leaves before it, and not those after', () => {
    const { container, node } = scene({ block: [8, 8, 8, 8], samples: () => 0 });
    const partitions = container.resolve(Partitions);
    const root = partitions.transformRoot(node, true, 'unit');
    const [, second, third] = partitions.divide(root, partitions.splits(root)[1]);
    expect([third.lumaRegion, third.codedRun(8, 11, true, 16), second.codedRun(11, 8, false, 16)]).toEqual([
      root,
      8,
      4,
    ]);
  });
});

test.each([4, 16, 64])('uniform makes only %i-sample blocks', async (size) => {
  expect(shapes(await lumaBlocks({ use: 'uniform', size }))).toEqual(new Set([`${size}×${size}`]));
});

describe('multi-type', () => {
  /** Takes the named splits from the root down, into the given part of each; lists what is offered there. */
  function offeredAfter(options, path) {
    const partitions = codecFor({ partitioner: { use: 'multi-type', ...options } }).resolve(Partitions);
    let [node] = partitions.roots();
    for (const [name, part] of path)
      node = partitions.divide(
        node,
        partitions.splits(node).find((split) => split.name === name),
      )[part];
    return partitions.splits(node).map(({ name }) => name);
  }
  const cuts = ['horizontal-binary', 'vertical-binary', 'horizontal-ternary', 'vertical-ternary'];
  const to32 = ['quad', 0];

  test.each([
    ['every split at a quadtree leaf', {}, [to32], ['none', 'quad', ...cuts]],
    ['no quad split below a cut', {}, [to32, [cuts[0], 0]], ['none', ...cuts]],
    ['no repeat of two binary splits', {}, [to32, [cuts[3], 1]], ['none', cuts[0], cuts[2], cuts[3]]],
    ['no repeat of two horizontal ones', {}, [to32, [cuts[2], 1]], ['none', cuts[1], cuts[2], cuts[3]]],
    ['either cut of an outer third', {}, [to32, [cuts[3], 0]], ['none', cuts[0], cuts[1], cuts[2]]],
    ['no cut of the largest unit', {}, [], ['quad', 'none']],
    ['nothing at the smallest size', { minSize: 16 }, [to32, to32], ['none']],
    ['nothing past the depth limit', { maxDepth: 1 }, [to32, [cuts[0], 0]], ['none']],
    ['no cut above the size limit', { maxSize: 16 }, [to32], ['none', 'quad']],
    ['no side under the smallest', { minSize: 16 }, [to32], ['none', 'quad', cuts[0], cuts[1]]],
    ['no ternary split if switched off', { ternary: false }, [to32], ['none', 'quad', cuts[0], cuts[1]]],
  ])('offers %s', (_name, options, path, offered) => expect(offeredAfter(options, path)).toEqual(offered));

  test('the search uses every kind of cut, and the most oblong blocks', async () => {
    const blocks = (await Promise.all([22, 27, 32].map((qp) => lumaBlocks('multi-type', 'standard', qp)))).flat();
    for (const cut of cuts) expect(blocks.some(uses(`multi-type:${cut}`)), cut).toBe(true);
    expect(blocks.some(({ width, height }) => Math.max(width / height, height / width) >= 4)).toBe(true);
  });
});
