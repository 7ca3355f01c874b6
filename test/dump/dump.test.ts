import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Command } from 'commander';
import { unzipSync } from 'fflate';
import { describe, expect, test, vi } from 'vitest';
import { register } from '../../core/cli/commands/dump.js';
import { scratch, y4m } from '../picture/files.js';
import { decodeAll, encodeAll, formatOf, patchwork, rawBytes } from '../support/codec.js';
import { longTestIf } from '../support/long.js';

const file = scratch();
const format = formatOf(72, 40);
const frames = [patchwork(format, 1), patchwork(format, 2)];
const clip = file(
  'clip é.y4m',
  y4m(
    'W72 H40 F25:1',
    frames.map((frame) => rawBytes([frame], 8)),
  ),
);
const TYPES = { '|b1': Uint8Array, '<u2': Uint16Array, '<i4': Int32Array, '<f4': Float32Array };

function parseNpy(bytes) {
  const start = 10 + bytes[8] + 256 * bytes[9];
  const [, type, sides] = /'descr': '(.*?)'.*\((.*)\)/.exec(Buffer.from(bytes.subarray(10, start)).toString());
  const shape = sides.match(/\d+/g)?.map(Number) ?? [];
  const values = [...new (TYPES[type] ?? Uint32Array)(bytes.slice(start).buffer)];
  const nest = (list, length) =>
    Array.from({ length: list.length / length }, (_, i) => list.slice(i * length, (i + 1) * length));
  if (TYPES[type]) return shape.slice(1).reduceRight(nest, values);
  return nest(values, Number(type.slice(2))).map((codes) => String.fromCodePoint(...codes.filter(Boolean)));
}

async function run(...args) {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  register(program);
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await program.parseAsync(['dump', ...args], { from: 'user' }).finally(() => log.mockRestore());
}

async function dump(...flags) {
  await run(clip, '-o', file('out.npz'), ...flags);
  const entries = Object.entries(unzipSync(readFileSync(file('out.npz'))));
  return Object.fromEntries(entries.map(([name, bytes]) => [name.slice(0, -4), parseNpy(bytes)]));
}

/** The rows of every size under a prefix, as objects. */
function rowsOf(arrays, prefix) {
  const groups = Object.keys(arrays).flatMap(
    (name) => new RegExp(`^(${prefix}/\\d+x\\d+/)picture$`).exec(name)?.[1] ?? [],
  );
  return groups.flatMap((group) => {
    const [width, height] = group.match(/\d+/g).map(Number);
    const names = Object.keys(arrays).filter((name) => name.startsWith(group));
    const fields = (row) => Object.fromEntries(names.map((name) => [name.slice(group.length), arrays[name][row]]));
    return arrays[`${group}picture`].map((_, row) => ({ width, height, ...fields(row) }));
  });
}

const windowOf = (plane, { x, y, width, height }) => plane.slice(y, y + height).map((row) => row.slice(x, x + width));
const placeOf = ({ x, y, width, height }) => `${width}x${height} at ${x},${y}`;
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe.each([
  ['hevc', { ctusPerSlice: 1, padder: 'fixed' }, ['deblocking', 'sao']],
  ['vvc', { base: 'vvc', effort: 'fast', padder: 'fixed' }, ['long-deblocking', 'sao', 'alf']],
])('a dump of %s', async (name, codec, filters) => {
  const arrays = await dump('--qp', '35', '--frames', '1', '--codec', file(`${name}.json5`, JSON.stringify(codec)));
  const { stream, coded } = encodeAll(codec, format, 35, [frames[0]]);
  const [{ picture, blocks }] = await decodeAll(stream, { trace: 'blocks' });
  const unfiltered = (plane) => arrays[`filters/0/before/${filters[0]}/${plane}`];

  test('has the pictures of a plain encoding', () => {
    const bare = encodeAll({ ...codec, loopFilters: [] }, format, 35, [frames[0]]).reconstructions[0];
    expect(arrays.loop_filters).toEqual(filters);
    expect(arrays['pictures/bits']).toEqual([coded[0].bits]);
    for (const [index, plane] of ['y', 'cb', 'cr'].entries()) {
      expect(arrays[`filters/0/source/${plane}`].flat()).toEqual([...frames[0].planes[index].samples]);
      expect(arrays[`filters/0/decoded/${plane}`].flat()).toEqual([...picture.planes[index].samples]);
      expect(unfiltered(plane).flat()).toEqual([...bare.planes[index].samples]);
    }
  });

  test.each([
    ['y', 'luma', 1],
    ['cr', 'chroma', 2],
  ])("has the decoder's blocks of %s", (plane, channel, scale) => {
    const dumped = rowsOf(arrays, `blocks/${plane}`).map((row) => {
      const [x, y, width, height] = [row.x, row.y, row.width, row.height].map((value) => scale * value);
      return [placeOf({ x, y, width, height }), arrays.modes[row.mode], row.bits, row.parts].join();
    });
    const traced = blocks
      .filter((block) => block.channel === channel)
      .map((block) => [placeOf(block), `${block.predictor}:${block.mode}`, block.bits, block.transforms.length].join());
    expect(dumped.sort()).toEqual(traced.sort());
  });

  test.each(['y', 'cb'])(
    'has the source of each block of %s, and a border that is padded where it says so',
    (plane) => {
      const flags = new Set();
      for (const row of rowsOf(arrays, `blocks/${plane}`)) {
        const sample = (isAvailable, dx, dy) => (isAvailable ? unfiltered(plane)[row.y + dy][row.x + dx] : 128);
        const above = [-4, -3, -2, -1].map((dy) => row.above_available.map((flag, i) => sample(flag, i - 4, dy)));
        const left = row.left_available.map((flag, dy) => [-4, -3, -2, -1].map((dx) => sample(flag, dx, dy)));
        expect([row.above, row.left, row.source]).toEqual([
          above,
          left,
          windowOf(arrays[`filters/0/source/${plane}`], row),
        ]);
        flags.add(`${row.above_available.at(-1)}${row.left_available.at(-1)}`);
      }
      expect(flags.size).toBeGreaterThan(1);
    },
  );

  test('has the prediction, which is the reconstruction of a block without levels', () => {
    const hasLevels = (row) =>
      blocks
        .find((block) => block.channel === 'luma' && placeOf(block) === placeOf(row))
        .tools.some((tool) => /^(dct|vvc-skip|transform-skip|mts|lfnst)/.test(tool));
    const rows = rowsOf(arrays, 'blocks/y');
    const differs = (row) => String(row.prediction) !== String(windowOf(unfiltered('y'), row));
    expect(rows.map(differs)).toEqual(rows.map(hasLevels));
    expect(new Set(rows.map(differs)).size).toBe(2);
  });

  test('has the nodes: each takes its cheapest split, and those that are coded whole are units', () => {
    const rows = rowsOf(arrays, 'partitions');
    for (const row of rows) {
      const costs = arrays.splits.map((split) => row[`cost/${split}`] ?? NaN);
      expect(row.split < 0 ? Infinity : costs[row.split]).toBe(
        Math.min(...costs.filter((cost) => !Number.isNaN(cost))),
      );
      for (const [i, split] of arrays.splits.entries()) if (!row[`offered/${split}`]) expect(costs[i]).toBeNaN();
      if (row.x + row.width <= 72 && row.y + row.height <= 40) {
        expect(row.source).toEqual(windowOf(arrays['filters/0/source/y'], row));
      }
    }
    const units = rows.filter((row) => row.coded && row.has_luma && arrays.splits[row.split] === 'none');
    const corners = blocks.filter(({ channel }) => channel === 'luma').map(({ x, y }) => `${x},${y}`);
    expect(corners).toEqual(expect.arrayContaining(units.map(({ x, y }) => `${x},${y}`)));
    expect(units.length).toBeGreaterThan(0);
    expect(rows.filter((row) => !row.coded).length).toBeGreaterThan(0);
  });
});

test('pictures go by frame, then by QP', async () => {
  const arrays = await dump('--qp', '40,45', '--only', 'filters', '--planes', 'cr');
  expect([arrays['pictures/name'], arrays['pictures/frame'], arrays['pictures/qp']]).toEqual([
    [clip, clip, clip, clip],
    [0, 0, 1, 1],
    [40, 45, 40, 45],
  ]);
  expect(arrays['filters/2/source/cr'].flat()).toEqual([...frames[1].planes[2].samples]);
  expect(Object.keys(arrays).filter((name) => /^(blocks|partitions)|\/(y|cb)$/.test(name))).toEqual([]);
});

test('a sample depends on its seed, and not on the sizes that are kept', async () => {
  const kept = async (...flags) => {
    const arrays = await dump('--qp', '30', '--frames', '1', '--only', 'blocks', '--planes', 'y', ...flags);
    return rowsOf(arrays, 'blocks/y').map(placeOf);
  };
  const [all, half] = [await kept(), await kept('--sample', '0.5', '--seed', '7')];
  expect(all).toEqual(expect.arrayContaining(half));
  expect(Math.abs(half.length / all.length - 0.5)).toBeLessThan(0.15);
  const small = half.filter((place) => place.startsWith('4x4'));
  expect(await kept('--sample', '0.5', '--seed', '7', '--sizes', '4')).toEqual(small);
  expect(await kept('--sample', '0.5', '--seed', '8')).not.toEqual(half);
});

test.each([
  [['--qp', '52'], 'QPs from 0 to 51'],
  [['--qp', '30', '--sizes', '8x12'], 'powers of two'],
  [['--qp', '30', '--sample', '0'], 'above 0'],
  [['--qp', '30', '--only', 'modes'], 'some of blocks, partitions, filters'],
  [['--qp', '30', '-o', file('refused.npy')], 'ends in .npz'],
  [[file('absent.png'), '--qp', '30'], 'absent.png: no such file'],
  [[file('broken.y4m', 'YUV4MPEG2 W8'), '--qp', '50'], 'broken.y4m'],
])('%j is refused, and leaves no file', async (flags, cause) => {
  await expect(run('-o', file('refused.npz'), clip, ...flags)).rejects.toThrow(cause);
  expect(readdirSync(dirname(clip)).filter((name) => /refused|partial/.test(name))).toEqual([]);
});

const python = (...args) => spawnSync('/usr/bin/python3', args, { encoding: 'utf8' });

longTestIf(existsSync('/usr/lib/python3/dist-packages/numpy'), 'python3-numpy')(
  'NumPy reads the same values',
  async () => {
    const arrays = await dump('--qp', '35', '--frames', '1');
    const script = `import json, sys, numpy
d = numpy.load(sys.argv[1])
print(json.dumps({k: numpy.atleast_1d(d[k]).tolist() if d[k].dtype.kind == 'U' else [len(d[k]), float(numpy.nan_to_num(d[k], posinf=0).sum(dtype=float))] for k in d.files}))`;
    const summary = (array) =>
      typeof array[0] === 'string' ? array : [array.length, expect.closeTo(sum(array.flat(2).filter(Number.isFinite)))];
    const expected = Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, summary(array)]));
    expect(JSON.parse(python('-c', script, file('out.npz')).stdout)).toEqual(expected);
  },
);
