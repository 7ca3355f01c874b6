// Never edit this folder: see ../README.md.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode, encode } from 'intralab';
import { expect, onTestFinished, test } from 'vitest';
import { AS_HEVC, anchorSlices, EFFORTS, encodePluginCase, PLUGIN_CASE_NAMES, PLUGINS, TOGETHER } from './cases.mjs';
import { clipOf, hevcSlices, samplesMd5 } from './clips.mjs';

const here = (path) => join(import.meta.dirname, path);
const recorded = JSON.parse(readFileSync(here('recorded.json'), 'utf8'));

test.each(EFFORTS)('the anchor writes the slices that it wrote, at effort %s', async (effort) => {
  expect(await anchorSlices(effort)).toEqual(recorded.anchor[effort]);
});

test.each(PLUGIN_CASE_NAMES)('the stored stream %s decodes as it did', async (name) => {
  const clip = await decode(readFileSync(here(`streams/${name}.bin`)), { plugins: PLUGINS });
  expect(samplesMd5(clip)).toBe(recorded.streams[name].md5);
});

// The search is free to change. `encode` rejects if the decoder disagrees with the encoder.
test.each(PLUGIN_CASE_NAMES)('%s still encodes, about as well as it did', async (name) => {
  const { bits, psnr } = await encodePluginCase(name);
  expect(bits).toBeLessThan(1.05 * recorded.streams[name].bits);
  expect(psnr.y).toBeGreaterThan(recorded.streams[name].psnr - 0.4);
});

test('plugins that claim to be HEVC make an HEVC stream, which decodes without them', async () => {
  expect(samplesMd5(await decode(readFileSync(here('streams/as-hevc.bin'))))).toBe(recorded.streams['as-hevc'].md5);
  const { stream, decoded } = await encodePluginCase('as-hevc');
  expect(hevcSlices(stream)).toHaveLength(1);
  expect(samplesMd5(await decode(stream))).toBe(samplesMd5(decoded));
});

test("a padder and reference lines that claim to be HEVC give the anchor's slices", async () => {
  const { padder, referenceLines } = AS_HEVC;
  const mine = await encode(clipOf('cup'), { qp: 32, codec: { padder, referenceLines }, plugins: PLUGINS });
  const anchor = await encode(clipOf('cup'), { qp: 32 });
  expect(hevcSlices(mine.stream)).toHaveLength(1);
  expect(hevcSlices(mine.stream)).toEqual(hevcSlices(anchor.stream));
});

test('the program runs, and the search chooses every tool of its plugins', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'intralab-released-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const args = [here('program.mjs'), here('pictures/badge.ppm'), JSON.stringify(TOGETHER), ...PLUGINS];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  const printed = JSON.parse(stdout);
  expect(printed).toMatchObject({
    byHand: expect.any(Number),
    byExperiment: expect.closeTo(printed.byHand, 3),
    compared: [['mine', 'anchor']],
    failures: [],
    progress: { total: 8, done: 8, failed: 0 },
    tools: expect.arrayContaining([
      'released-border-match:best',
      'released-border-match:second',
      'released-injected:follow-luma',
      'released-injected:mixture',
      'released-leaning:dc',
      'released-leaning:planar',
      'released-lines:blurred',
      'released-lines:far',
      'released-listed:used',
      'released-mirror:mirrored',
    ]),
    format: { width: 136, height: 72, chroma: '420', bitDepth: 8 },
    planes: [
      [136, 72, 9792],
      [68, 36, 2448],
      [68, 36, 2448],
    ],
    psnr: expect.arrayContaining(['y', 'u', 'v', 'yuv']),
    refusal: expect.stringContaining('released-'),
  });
});

test('the plugins and the program still pass the type check', () => {
  const compiler = here('../../../node_modules/typescript/bin/tsc');
  const { status, stdout } = spawnSync(process.execPath, [compiler, '-p', here('.')], { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
