// What was stored with a release must open in every later one. Add to test/golden; never change what is there.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codecPlugins } from '../../core/codec/config.js';
import { Project } from '../experiment/project.js';
import { builtIns, decodeAll, rawBytes } from '../support/codec.js';
import { longTest } from '../support/long.js';

const GOLDEN = join(import.meta.dirname, '../golden');
const read = (path) => readFileSync(join(GOLDEN, path));
const streams = JSON.parse(read('streams.json'));

const decodings = new Map();
const decodingOf = (name) => decodings.get(name) ?? decodings.set(name, decodeAll(read(`streams/${name}`))).get(name);

test.each(Object.keys(streams))('stream %s decodes as it always has', async (name) => {
  const decoded = await decodingOf(name);
  const { format } = decoded[0];
  const samples = rawBytes(
    decoded.map(({ picture }) => picture),
    format.bitDepth,
  );
  const bits = decoded.reduce((sum, picture) => sum + picture.bits, 0);
  expect({ format, bits, md5: createHash('md5').update(samples).digest('hex') }).toMatchObject(streams[name]);
});

test('every built-in plugin has a golden stream', async () => {
  const used = new Set();
  for (const name of Object.keys(streams)) {
    const [{ codec }] = await decodingOf(name);
    for (const plugin of codecPlugins(codec)) used.add(plugin);
  }
  expect([...used].sort()).toEqual(
    builtIns
      .all()
      .map(({ definition }) => definition.name)
      .sort(),
  );
});

function projectWithGolden() {
  const project = new Project();
  cpSync(GOLDEN, project.root, { recursive: true });
  return project;
}

test('a stored results folder gives its tables and its report again', async () => {
  const project = projectWithGolden();
  const { code, stderr } = await project.cli('report', 'results');
  expect(code, stderr).toBe(0);
  for (const file of ['points.csv', 'summary.json'])
    expect(project.read(`results/${file}`)).toBe(read(`results/${file}`).toString());
  const figures = (text) => text.match(/[+−-]\d+\.\d\d%/g);
  expect(figures(project.read('results/summary.md'))).toEqual(figures(read('results/summary.md').toString()));
  expect(figures(project.read('results/summary.md')).length).toBeGreaterThan(8);
  expect(project.read('results/report.html')).toContain('neighbour');
});

longTest('a stored experiment still means the codecs that it meant', async () => {
  const project = projectWithGolden();
  const { code, stderr } = await project.cli('run', 'configs/experiment.json5', '--out', 'again');
  expect(code, stderr).toBe(0);
  const meaning = ({ variants, inputs }) => ({
    variants: variants.map(({ name, codec }) => ({ name, codec })),
    inputs,
  });
  const stored = meaning(JSON.parse(read('results/summary.json')));
  expect(stored.variants.at(0).codec.padder).toEqual({ use: 'substitute' });
  expect(meaning(project.summary('again'))).toMatchObject(stored);
});

test.each(readdirSync(join(GOLDEN, 'configs')).filter((name) => name.startsWith('codec')))(
  '%s still encodes',
  async (name) => {
    const project = projectWithGolden();
    const { code, stdout } = await project.cli(
      'encode',
      'configs/first.y4m',
      '-o',
      'out.bin',
      '--qp',
      '40',
      '--codec',
      `configs/${name}`,
      '--json',
    );
    expect(code).toBe(0);
    expect(JSON.parse(stdout).codec).toMatchObject(JSON.parse(read(`configs/${name}`)));
  },
);
