// The learned predictor and the learned pruning.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { resolveCodec } from '../../core/codec/config.js';
import { Dump } from '../../core/dump/dump.js';
import { Encoder } from '../../core/encoder/encoder.js';
import { NpzReader } from '../../core/model-import/npz.js';
import { Border, INPUT_COUNT } from '../../plugins/predictors/learned-predictor/border.js';
import { Cells } from '../../plugins/predictors/learned-predictor/cells.js';
import { intralab } from '../cli/spawn.js';
import { scratch } from '../picture/files.js';
import { builtIns, decodeAll, encodeAll, formatOf, patchwork } from '../support/codec.js';
import { longTestIf } from '../support/long.js';
import { grid } from '../support/scene.js';
import { constantModel } from './constant-model.js';

const file = scratch();
const VVC = { base: 'vvc', effort: 'fast' };

const modelFile = (name, channels, outputs) => file(`${name}.model`, constantModel(channels, outputs));

describe('the learned predictor', () => {
  /** Predicts a block of the picture `sampleAt`, with a function of the inputs for a network. */
  function predict(width, height, sampleAt, network) {
    const line = (distance) => ({
      corner: 200,
      samples: new Uint16Array(400).map((_, i) =>
        sampleAt(Math.max(i - 200, 0) - 1 - distance, Math.max(200 - i, 0) - 1 - distance),
      ),
    });
    const block = { x: 0, y: 0, width, height, line, isAvailable: () => true };
    const [border, cells, inputs] = [new Border(), new Cells(1023), new Int16Array(INPUT_COUNT)];
    border.read(block, 8, inputs);
    cells.take(
      new Int16Array(64).map((_, i) => network(inputs, i & 7, i >> 3)),
      0,
      border,
    );
    const out = new Uint16Array(width * height);
    cells.enlarge(block, out);
    return { rows: grid(width, height, (x, y) => out[y * width + x]), direction: cells.direction(block) };
  }

  // The nearest line's cells start at input 48 for the first arm, and at 112 for the second. The corner's last is 143.
  const alongFirstArm = (inputs, x) => inputs[48 + x];
  const diagonal = (inputs, x, y) => inputs[x === y ? 143 : x > y ? 47 + x - y : 111 + y - x];
  const stripes = (i) => (i < 0 ? 500 : 500 + ((i * 37) % 101) - (i > 3 ? 200 : 0));

  test.each([
    [8, 8, 'x'],
    [8, 8, 'y'],
    [8, 4, 'x'],
    [4, 8, 'y'],
    [4, 4, 'y'],
  ])('the first arm of a %i×%i block is the longer or the busier one, along %s', (width, height, axis) => {
    const picture = (x, y) => stripes(axis === 'x' ? x : y);
    const { rows, direction } = predict(width, height, picture, alongFirstArm);
    expect(rows).toEqual(grid(width, height, picture));
    expect([Math.sign(direction.dx), Math.sign(direction.dy)].join()).toBe(axis === 'x' ? '0,-1' : '-1,0');
  });

  test('a diagonal passes through the corner, and gives its direction', () => {
    const picture = (x, y) => stripes(x - y + 2);
    const { rows, direction } = predict(8, 8, picture, diagonal);
    expect(rows).toEqual(grid(8, 8, picture));
    expect(direction.dx / direction.dy).toBe(1);
  });

  test.each([
    [32, 16],
    [8, 64],
  ])('the cells of a %i×%i block give their last samples, and the rest lie between', (width, height) => {
    const [across, down] = [Math.max(width, height) / 8, Math.min(width, height) / 8];
    const ramp = (along, side) => 300 + 2 * along + 5 * side;
    const picture = (x, y) => (width > height ? ramp(x, y) : ramp(y, x));
    // On a ramp, the inputs tell how the network's values grow with the samples.
    const network = (inputs, x, y) => {
      const perSample = (inputs[63] - inputs[48]) / (2 * 15 * across);
      return Math.round(
        inputs[48] + perSample * (ramp((x + 1) * across - 1, (y + 1) * down - 1) - ramp((across - 1) / 2, -1)),
      );
    };
    expect(predict(width, height, picture, network).rows).toEqual(grid(width, height, picture));
  });

  test('a flat prediction has no direction', () => {
    expect(
      predict(
        8,
        8,
        (x, y) => stripes(x + y),
        () => 300,
      ).direction,
    ).toBeUndefined();
  });

  test('a model of another shape is refused', () => {
    const predictors = ['planar', 'dc', { use: 'learned-predictor', model: modelFile('odd', INPUT_COUNT, [1, 2]) }];
    expect(() => resolveCodec({ predictors }, builtIns, 'test')).toThrow('give 64 for each mode');
  });
});

describe('learned pruning', () => {
  const format = formatOf(64, 32, { chroma: '400' });
  const pruned = (model, rest = {}) => ({
    ...VVC,
    ...rest,
    partitioner: { use: 'qtmt', learnedPruning: { model, leastSaving: 1 } },
  });

  test('skips the splits that promise too little, and the stream still conforms', () => {
    function triedAfterWhole(name, outputs) {
      const [whole, names] = [new Set(), new Set()];
      function tried(node, _offered, split, cost) {
        if (whole.has(node)) names.add(split.name);
        if (split.name === 'none' && cost < Infinity) whole.add(node);
      }
      const codec = resolveCodec(pruned(modelFile(name, 56, outputs)), builtIns, 'test');
      const watch = () => ({ tried, decided() {}, filtering() {} });
      const encoder = new Encoder({ codec, registry: builtIns, format, qp: 30, watch });
      encoder.encode(patchwork(format));
      expect(encoder.conforms).toBe(true);
      return [...names].sort();
    }
    // The outputs are logs, so those above 0 promise more than 1%.
    expect(triedAfterWhole('upright', [0.1, -0.1, 0.1, -0.1, -0.1])).toEqual(['quad', 'vertical-binary']);
    expect(triedAfterWhole('level', [-0.1, 0.1, -0.1, -0.1, -0.1])).toEqual(['horizontal-binary']);
  });

  test('leaves no trace in a stream that names its plugins, whose decoder needs no model', async () => {
    const model = modelFile('all', 56, [1, 1, 1, 1, 1]);
    const { stream } = encodeAll(pruned(model, { padder: 'fixed' }), format, 40);
    rmSync(model);
    expect(stream.toString('latin1')).toBe(
      encodeAll({ ...VVC, padder: 'fixed' }, format, 40).stream.toString('latin1'),
    );
    expect((await decodeAll(stream))[0].conforms).toBe(false);
  });

  test('a model of another shape is refused', () => {
    expect(() => resolveCodec(pruned(modelFile('short', 56, [1])), builtIns, 'test')).toThrow('and give 5');
  });
});

const hasTorch = ['torch', 'onnx'].every((name) => existsSync(`/usr/lib/python3/dist-packages/${name}`));

longTestIf(hasTorch, 'python3-torch and python3-onnx')(
  "the training scripts make their plugins' inputs, and networks that import",
  async () => {
    const format = formatOf(96, 64, { chroma: '400' });
    const dump = new Dump(resolveCodec(VVC, builtIns, 'test'), builtIns, {}, file(''));
    await dump.add({ name: 'patchwork', frame: 0, qp: 28, format, picture: patchwork(format) });
    const chunks = [];
    for await (const chunk of dump.finish()) chunks.push(chunk);
    dump.close();
    const npz = file('dump.npz', Buffer.concat(chunks));
    const script = `import json, re, sys, numpy, predictor, pruning
path = sys.argv[1]
dump = numpy.load(path)
sizes = lambda pattern: [map(int, m.groups()) for m in map(re.compile(pattern).fullmatch, dump.files) if m]
blocks = [predictor.examples_of(predictor.blocks_of(dump, *size, 0))[1] for size in sizes(r'blocks/y/(\\d+)x(\\d+)/x')]
nodes = [pruning.examples_of(dump, *size)[0] for size in sizes(r'partitions/(\\d+)x(\\d+)/cost/none')]
for module in predictor, pruning:
    sys.argv = ['', path, '--steps', '3', '-o', f'{path}.{module.__name__}.onnx']
    module.main()
print(json.dumps([[row for group in groups for row in group.tolist()] for groups in (blocks, nodes)]))`;
    const cwd = join(import.meta.dirname, '../../docs/examples/training');
    const { stdout, stderr, status } = spawnSync('/usr/bin/python3', ['-B', '-c', script, npz], {
      cwd,
      encoding: 'utf8',
      maxBuffer: 1 << 26,
    });
    expect(status, stderr).toBe(0);

    const reader = await NpzReader.open(npz);
    for (const [index, [plugin, network, outputs]] of [
      ['learned-predictor', 'predictor', 64],
      ['qtmt', 'pruning', 5],
    ].entries()) {
      const theirs = JSON.parse(stdout)[index];
      const errors = [];
      const [input, output] = [theirs[0].length, outputs].map((channels) => ({ channels, width: 1, height: 1 }));
      for await (const [ours] of builtIns.find(plugin).definition.examples(reader, [input], 1e6, output)) {
        errors.push(Math.max(...theirs[errors.length].map((value, i) => Math.abs(value - ours[i]))));
      }
      expect(errors.length).toBe(theirs.length);
      // The predictor rounds, and so may rarely turn or negate a border the other way.
      expect(errors.filter((error) => error < 0.05).length / errors.length).toBeGreaterThan(0.95);
      const imported = intralab(['model', 'import', `${npz}.${network}.onnx`, '--calibration', npz, '--for', plugin]);
      expect(imported.status, imported.stderr).toBe(0);
    }
    reader.close();
  },
);
