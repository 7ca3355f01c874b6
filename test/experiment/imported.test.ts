// What planning makes of other people's numbers and programs. Nothing is coded here but in the last test.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { comparison } from '../../core/cli/coding/bdrate.js';
import { packageFile } from '../../core/package-files.js';
import { prepare } from '../../dist/core/experiment/run.js';
import { logsOf, QPS } from '../metrics/other-numbers.js';
import { testIf } from '../support/needs.js';
import { clip, Project } from './project.js';

const corpus = process.env.INTRALAB_CORPUS;

function plan(experiment, files = {}) {
  const project = new Project({ 'Cup_48x32_50.yuv': Buffer.alloc(16 * 48 * 48, 90), 'e.json5': experiment, ...files });
  return prepare(project.path('e.json5'), { cache: project.path('cache') });
}
const CUP = { inputs: ['Cup_48x32_50.yuv'], frameStep: 8 };
const imported = async (source, files, change = {}) =>
  (await plan({ ...CUP, anchor: { import: source }, ...change }, files)).design.imported;

describe('a rate a second', () => {
  const table = (header, rate) => ({ 't.csv': `Name,QP,${header},Y psnr,U psnr\nCup,22,${rate},40,999.99\n` });

  test.each([
    ['kbps', 100, {}, 32_000],
    ['Mbit/s', 0.1, {}, 32_000],
    ['kbps', 100, { frameRate: 25 }, 64_000],
  ])('in %s becomes bits by the frame rate, the frames and the step %#', async (unit, rate, more, bits) => {
    const [point] = await imported({ csv: 't.csv', ...more }, table(unit, rate));
    expect(point).toMatchObject({ input: 'Cup_48x32_50', bits, quality: { psnr_y: 40, psnr_u: null } });
  });

  test('is refused where the frame rate is only a default', async () => {
    const files = { ...table('kbps', 100), 'Cup_48x32.yuv': Buffer.alloc(48 * 48) };
    await expect(imported({ csv: 't.csv' }, files, { inputs: ['Cup_48x32.yuv'] })).rejects.toThrow(
      'Give import.frameRate',
    );
  });
});

test('a sheet gives each side by its title, and passes over the sequences that were not run', async () => {
  const sheet =
    ',,,Reference,,,Tested\n,,QPISlice,kbps,Y psnr,Enc T [s],kbps,Y psnr,Enc T [s]\nClass C,Cup,22,100,40,5,90,41,6\n,,27,,,,,,\n';
  expect(await imported({ csv: 's.csv', variant: 'Tested' }, { 's.csv': sheet })).toMatchObject([
    { qp: 22, bits: 28_800, quality: { psnr_y: 41 }, encode: { median: 6 } },
  ]);
});

describe('logs', () => {
  test.each(['hm', 'vtm', 'vvenc'])('of %s give their points', async (encoder) => {
    const files = {
      ...logsOf('logs/AI_Cup_x_QP#.log', encoder),
      ...logsOf('logs/AI_Cup_y_QP#.log', encoder, { scale: 2 }),
    };
    for (const source of [{ logs: 'logs', variant: 'x' }, { logs: 'logs/*_x_*' }]) {
      const points = await imported(source, files);
      expect(points.map(({ qp, bits }) => [qp, bits])).toEqual(QPS.map((qp, i) => [qp, 32_000 / 2 ** i]));
      expect(points[0]).toMatchObject({ quality: { psnr_y: 44, psnr_yuv: 44.625 }, encode: { median: 4.139 } });
    }
  });

  test.each([
    ['hm', { frames: 3 }, {}, 'the point has 3 frames, but Cup_48x32_50 is coded with 2 frames'],
    ['hm', { size: '96x64' }, {}, 'a size of 96x64'],
    ['hm', {}, { format: { bitDepth: 10 } }, 'a depth of 8 bits, but Cup_48x32_50 is coded with a depth of 10 bits'],
    ['vtm', { depth: 10 }, {}, 'a depth raised above 8 bits'],
    ['vtm', {}, { frameStep: 1, frames: 2 }, '6.25 coded frames a second'],
  ])('of %s with %j are refused for %j', async (encoder, options, change, message) => {
    await expect(imported({ logs: 'logs' }, logsOf('logs/Cup_#.log', encoder, options), change)).rejects.toThrow(
      message,
    );
  });
});

describe("the package's reference points", () => {
  test("give the docs' figures for HM and VTM", () => {
    const [hevc, vvc] = ['hevc', 'vvc'].map((name) => packageFile(`experiments/reference/${name}.csv`));
    const rate = (file, variant) => comparison([hevc, file], { method: 'pchip', anchor: 'hm', test: variant }).bdRate;
    expect([rate(hevc, 'hm-no-rdoq'), rate(vvc, 'vtm')]).toEqual([expect.closeTo(3.2, 2), expect.closeTo(-17.35, 2)]);
  });

  test('never meet an input by its name', async () => {
    const files = { 'kodim01.y4m': clip() };
    await expect(plan({ inputs: ['kodim01.y4m'], references: 'vtm' }, files)).rejects.toThrow(
      'no input has the very samples',
    );
    await expect(plan({ ...CUP, references: 'vtn' })).rejects.toThrow('Did you mean "vtm"?');
  });

  testIf(corpus, 'INTRALAB_CORPUS')('meet it by its samples, under any name', async () => {
    const files = { 'parrots.y4m': readFileSync(join(corpus, 'kodak/kodim23.y4m')) };
    const { design } = await plan(
      { inputs: ['*.y4m', 'pictures/a.y4m'], references: ['hm', 'vtm'], variants: { x: {} } },
      files,
    );
    const compared = design.comparisons.map(({ variant, against }) => `${variant}/${against}`);
    expect(compared).toEqual(['anchor/hm', 'anchor/vtm', 'x/anchor', 'x/hm', 'x/vtm']);
    expect(design.imported.map(({ input }) => input)).toEqual(Array(8).fill('parrots'));
    const { bits } = design.imported.find(({ variant, qp }) => variant === 'vtm' && qp === 32);
    expect(readFileSync(join(corpus, 'peers-vvc.csv'), 'utf8')).toContain(`\nvtm,kodim23,32,${bits},`);
  });
});

describe('a known encoder', () => {
  test.each([
    [{ use: 'vtm' }, 'expected the key "config", with the path of encoder_intra_vtm.cfg'],
    [{ use: 'hm', config: 'absent.cfg' }, 'outside.config: there is no file'],
    [{ use: 'vvenc', encoder: './absent' }, 'outside.encoder: the program "./absent"'],
    [{ encoder: 'x' }, 'this key needs "use"'],
    [{ encode: ['a'] }, 'anchor.outside.decode: this key is required'],
    [{}, 'expected the keys "encode" and "decode", or "use"'],
  ])('is refused as %j', async (outside, message) => {
    await expect(plan({ ...CUP, anchor: { outside } })).rejects.toThrow(message);
  });

  /** As the real programs do, it lets arguments override the file, and skips frames or deepens samples if told to. */
  const STAND_IN = `#!${process.execPath}
const fs = require('node:fs');
const args = process.argv.slice(2);
if (args[0] === '-b') fs.copyFileSync(args[1], args[3]);
else {
  const set = args[0] === '-c' ? JSON.parse(fs.readFileSync(args[1])) : { TemporalSubsampleRatio: 1, InternalBitDepth: 10 };
  Object.assign(set, Object.fromEntries(args.map((arg) => arg.slice(2).split('='))));
  const frames = Math.ceil(set.FramesToBeEncoded / set.TemporalSubsampleRatio);
  const bytes = frames * set.SourceWidth * set.SourceHeight * 1.5 * Math.ceil(set.InternalBitDepth / 8);
  const coded = Buffer.alloc(bytes, fs.readFileSync(set.InputFile)).map((sample) => sample + Number(set.QP));
  for (const path of [set.BitstreamFile, set.ReconFile]) fs.writeFileSync(path, coded);
}`;

  testIf(process.platform !== 'win32', 'scripts that start with #!')(
    'gets the frames and the depth of the run, whatever its file says',
    async () => {
      const programs = { encoder: './app', decoder: './app' };
      const project = new Project({
        app: STAND_IN,
        'intra.cfg': { TemporalSubsampleRatio: 8, InternalBitDepth: 10 },
        'Cup_48x32_50.yuv': Buffer.alloc(16 * 48 * 48, 90),
        'e.json5': {
          ...CUP,
          qps: [17],
          anchor: { outside: { use: 'vtm', config: 'intra.cfg', ...programs } },
          variants: { vvenc: { outside: { use: 'vvenc', preset: 'faster', args: ['--MIP=0'], ...programs } } },
        },
      });
      chmodSync(project.path('app'), 0o755);
      await project.run();
      const { points, variants } = project.summary();
      const point = { bits: 2 * 8 * 48 * 48, quality: { psnr_y: expect.closeTo(20 * Math.log10(15), 6) } };
      expect(points).toMatchObject([point, point]);
      expect(variants[1].encode.join(' ')).toMatch(/^app --preset faster .* --IntraPeriod=1 .* --MIP=0$/);
    },
  );
});
