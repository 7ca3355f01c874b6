import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ffmpeg from '@ffmpeg-installer/ffmpeg';
import { describe, expect, test } from 'vitest';
import { prepare } from '../../dist/core/experiment/run.js';
import { longTest, longTestIf } from '../support/long.js';
import { testIf } from '../support/needs.js';
import { clip, Project } from './project.js';

const EXAMPLE = fileURLToPath(new URL('../../experiments/outside.json5', import.meta.url));
const corpus = process.env.INTRALAB_CORPUS;
const installed = (...programs: string[]) => programs.every((program) => !spawnSync(program, ['--help']).error);

/** A codec for raw files that drops the lowest `qp` bits of each sample, and pads its stream to show a rate. */
const TOY = `const { readFileSync, writeFileSync } = require('node:fs');
const [step, from, to, qp, recon] = process.argv.slice(2);
const data = readFileSync(from);
if (step === 'encode') {
  const samples = data.map((sample) => (sample >> qp) << qp);
  writeFileSync(to, Buffer.concat([samples, Buffer.alloc(1000 * (8 - qp))]));
  if (recon) writeFileSync(recon, data);
} else writeFileSync(to, data.subarray(0, qp));`;
const toy = (encode: string[] = [], length = 48 * 32 * 1.5) => ({
  container: 'yuv',
  encode: [process.execPath, 'toy codec.cjs', 'encode', '{input}', '{stream}', '{qp}', ...encode],
  decode: [process.execPath, 'toy codec.cjs', 'decode', '{stream}', '{output}', length],
});

async function jobKeys(project: Project): Promise<string[]> {
  const { groups } = await prepare(project.path('e.json5'), { cache: project.path('.intralab') });
  return groups.flat().map(({ key }) => key);
}

describe('outside encoders', () => {
  test("bits are the stream's size, and PSNR is what ffmpeg measures", async () => {
    const encode = [
      '-v',
      'error',
      '-i',
      '{input}',
      '-c:v',
      'libx265',
      '-x265-params',
      'qp={qp}:info=0:pools=none',
      '-f',
      'hevc',
      '{stream}',
    ];
    const outside = {
      encode: [ffmpeg.path, ...encode],
      decode: [ffmpeg.path, '-f', 'hevc', '-i', '{stream}', '{output}'],
    };
    const project = new Project({
      'c.y4m': clip({ width: 64, height: 64 }),
      'e.json5': { inputs: ['c.y4m'], qps: [25, 35], anchor: { outside }, variants: { ours: {} } },
    });
    const { stdout } = await project.run();
    expect(stdout).toMatch(/† ours: An outside program's time/);
    const [point] = project.summary().points;

    const run = (args: string[]) => spawnSync(ffmpeg.path, args, { cwd: project.root, encoding: 'utf8' }).stderr;
    run(encode.map((text) => text.replace('{input}', 'c.y4m').replace('{qp}', '25').replace('{stream}', 'c.hevc')));
    const [, y, u, v] =
      /PSNR y:(\S+) u:(\S+) v:(\S+)/.exec(run(['-i', 'c.hevc', '-i', 'c.y4m', '-lavfi', 'psnr', '-f', 'null', '-'])) ??
      [];
    expect(point.bits).toBe(8 * statSync(project.path('c.hevc')).size);
    expect(point.quality).toMatchObject({
      psnr_y: expect.closeTo(+y, 4),
      psnr_u: expect.closeTo(+u, 4),
      psnr_v: expect.closeTo(+v, 4),
    });
    expect(project.read('results/e/summary.json')).not.toContain('node_modules');
  });

  test('arguments meet no shell, and a file that they name is part of the job', async () => {
    const project = new Project({
      'toy codec.cjs': TOY,
      'e.json5': { inputs: ['pictures/a.y4m'], anchor: { outside: toy(), qps: [1, 2] } },
    });
    await project.run();
    expect(project.summary().points.map(({ bits }) => bits)).toEqual([8 * (2304 + 7000), 8 * (2304 + 6000)]);
    expect(await project.cached()).toEqual({ anchor: 2 });
    project.write({ 'toy codec.cjs': `${TOY}\n` });
    expect(await project.cached()).toEqual({ anchor: 0 });
  });

  longTest('adding a metric runs only the decoder, unless that now gives other samples', async () => {
    const logged = `${TOY}
require('node:fs').appendFileSync('steps', step[0]);
if (step === 'decode' && process.env.DRIFT) writeFileSync(to, Buffer.alloc(+qp, 9));`;
    const project = new Project({
      'toy codec.cjs': logged,
      'e.json5': { inputs: ['pictures/a.y4m'], anchor: { outside: toy(), qps: [2] } },
    });
    await project.run();
    await project.run('--set', 'metrics=["ssim"]');
    expect(project.summary().points[0].quality.ssim).toBeGreaterThan(0.9);
    expect(project.read('steps')).toBe('edd');
    project.env.DRIFT = '1';
    await project.run('--set', 'metrics=["ms-ssim"]');
    expect(project.read('steps')).toBe('eddded');
  });

  test('what a JavaScript wrapper imports is part of the job', async () => {
    const project = new Project({
      'toy codec.cjs': `require('./offset');\n${TOY}`,
      'offset.js': '',
      'e.json5': { inputs: ['pictures/a.y4m'], qps: [2], anchor: { outside: toy() } },
    });
    const before = await jobKeys(project);
    project.write({ 'offset.js': '\n' });
    expect(await jobKeys(project)).not.toEqual(before);
  });

  test.each([
    ['--cfg=cfg/a.txt', 'cfg/a.txt'],
    ['qp={qp}:lists=cfg/a.txt:info=0', 'cfg/a.txt'],
    ['cfg (old)/qp{qp}.cfg', 'cfg (old)/qp2.cfg'],
    ['ROOT/cfg/{bitDepth}/a.cfg', 'cfg/8/a.cfg'],
  ])('the argument %s makes %s part of the job', async (argument, file) => {
    const project = new Project({ [file]: 'one' });
    const outside = toy([argument.replace('ROOT', project.root)]);
    project.write({ 'e.json5': { inputs: ['pictures/a.y4m'], qps: [2], anchor: { outside } } });
    const before = await jobKeys(project);
    expect(await jobKeys(project)).toEqual(before);
    project.write({ [file]: 'two' });
    expect(await jobKeys(project)).not.toEqual(before);
  });

  longTest('a program that fails, hangs, disagrees with its decoder or gives other frames fails its jobs', async () => {
    const script = (code: string) => ({
      ...toy(),
      encode: [process.execPath, '-e', code, '{input}', '{stream}', '{qp}'],
    });
    const variants = {
      fails: { outside: script('console.error("no licence"); process.exit(3)') },
      silent: { outside: script('0') },
      disagrees: { outside: toy(['{recon}']) },
      doubles: { outside: toy([], 4608) },
    };
    const project = new Project({
      'toy codec.cjs': TOY,
      'e.json5': { inputs: ['pictures/a.y4m'], qps: [2], anchor: { outside: toy() }, variants },
    });
    expect((await project.cli('run', 'e.json5')).code).toBe(1);
    expect(project.summary().failures.map(({ message }) => message)).toEqual([
      expect.stringContaining('exited with code 3\nno licence'),
      expect.stringContaining('wrote nothing'),
      expect.stringContaining('the decoder disagrees with the encoder in frame 1: Y sample'),
      expect.stringMatching(/should hold 1 frame.* but holds 2 frames/),
    ]);

    // The anchor is cached by now, so no sound job has to beat the short timeout.
    const hangs = { outside: script('setInterval(() => 0, 1000)') };
    project.write({ 'hangs.json5': { extends: 'e.json5', timeout: 3, variants: { hangs } } });
    expect((await project.cli('run', 'hangs.json5', '--only', 'hangs')).code).toBe(1);
    expect(project.summary('results/hangs')).toMatchObject({
      points: [{ variant: 'anchor' }],
      failures: [{ variant: 'hangs', message: expect.stringContaining('stopped after the timeout') }],
    });
  });

  longTest('a variant that only ever times out is given up', async () => {
    const encode = [process.execPath, '-e', 'setInterval(() => 0, 1000)', '{input}', '{stream}', '{qp}'];
    const project = new Project({
      'e.json5': { inputs: ['pictures/a.y4m'], timeout: 0.5, anchor: { outside: { ...toy(), encode } } },
    });
    expect((await project.cli('run', 'e.json5', '--jobs', '1')).code).toBe(1);
    const starts = project.summary().failures.map(({ message }) => message.slice(0, 7));
    expect(starts).toEqual(['stopped', 'stopped', 'stopped', 'not run']);
  });

  test.each([
    [
      ['no-such-encoder', '{input}', '{stream}', '{qp}'],
      'the program "no-such-encoder" is neither a file nor on the PATH',
    ],
    [['./e.json5', '{input}', '{stream}', '{qp}'], 'the program "./e.json5" is not executable'],
    [['x265 --input {input} -o {stream} --qp {qp}'], 'no argument holds {input}'],
    [['node', '{input}', '{steam}', '{qp}'], 'unknown placeholder {steam}. Did you mean "stream"?'],
  ])('refuses %j', async (encode, message) => {
    const project = new Project({ 'e.json5': { inputs: ['pictures/*'], anchor: { outside: { ...toy(), encode } } } });
    expect(await project.cli('run', 'e.json5')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`anchor.outside.encode: ${message}`),
    });
  });

  longTestIf(installed('x265', 'ffmpeg', 'aomenc', 'aomdec'), 'x265, ffmpeg and libaom')(
    'the example runs x265 and libaom, at 8 and 10 bits',
    async () => {
      const inputs = ['c.y4m', { files: 'c.y4m', name: 'deep', format: { bitDepth: 10 } }];
      const project = new Project({
        'c.y4m': clip({ width: 64, height: 64, frames: 2 }),
        'e.json5': { extends: EXAMPLE, inputs },
      });
      await project.run();
      const means = project.summary().comparisons.map(({ overall }) => overall.metrics.psnr_y);
      expect(means).toMatchObject([{ inputs: 2 }, { inputs: 2 }]);
    },
  );
});

describe('imported points', () => {
  const rows = (codec: string, rate: number, picture = 'a') =>
    [22, 27, 32, 37].map(
      (qp, i) => `${codec};${picture};${qp};${(rate * 8000) / 2 ** i};${44 - 3 * i},25;${rate * 20}`,
    );
  const CSV = [
    'Codec;Picture;QP;Bits;PSNR Y;CPU seconds',
    ...rows('hm', 1),
    ...rows('vvc', 0.8),
    ...rows('vvc', 0.8, 'b.y4m'),
    ...rows('hm', 1, 'z'),
  ].join('\r\n');
  const experiment = (anchor = {}) => ({
    inputs: ['pictures/*'],
    anchor: { import: { csv: 'peers.csv', variant: 'hm', ...anchor } },
    variants: { vvc: { import: { csv: 'peers.csv' } }, ours: {} },
  });

  test('serve as anchor and as variant, and their times meet only their own kind', async () => {
    const project = new Project({ 'peers.csv': CSV, 'e.json5': experiment() });
    await project.run();
    const [vvc, ours] = project.summary().comparisons;
    expect(vvc.overall).toMatchObject({
      metrics: { psnr_y: { bdRate: expect.closeTo(-20, 9), leftOut: ['b'] } },
      encodeTime: { ratio: expect.closeTo(0.8, 9) },
    });
    expect(vvc.inputs[1].metrics.psnr_y?.reason).toBe('anchor has no points for this input');
    expect(ours.overall).toMatchObject({ metrics: { psnr_y: { inputs: 1 } }, encodeTime: null });
    expect(Object.keys(ours.overall.metrics)).toEqual(['psnr_y']);
  });

  longTest('merged cells, a note and looser names read as the plain file does', async () => {
    const merged = CSV.replace(/^\w+;[\w.]+;(?=27|32|37)/gm, ';;').replace('\r\nvvc', '\r\nhm;;;;;\r\nvvc');
    const project = new Project({ 'peers.csv': CSV, 'e.json5': { ...experiment(), variants: {} } });
    await project.run();
    const { points } = project.summary();
    expect(points).toHaveLength(4);
    for (const csv of [merged, CSV.replaceAll(';a;', ';Pictures/A.png;'), CSV.replaceAll(';z;', ';other/a.png;')]) {
      project.write({ 'peers.csv': csv });
      await project.run();
      expect(project.summary().points).toEqual(points);
    }
  });

  longTest(
    'points.csv comes back whole, with names that look like formulas or comments, and is not overwritten',
    async () => {
      const inputs = ['pictures/a.y4m', { files: 'pictures/b.y4m', name: '-b' }];
      const project = new Project({
        'e.json5': { inputs, qps: [27, 37], variants: { '=1+1': {}, '#1': {} } },
        'again.json5': {
          inputs,
          anchor: { import: { csv: 'results/e/points.csv', variant: '=1+1' } },
          variants: { '#1': { import: { csv: 'results/e/points.csv' } } },
        },
      });
      await project.run();
      expect((await project.cli('run', 'again.json5')).code).toBe(0);
      const read = (points) => points.map(({ input, qp, bits, quality }) => [input, qp, bits, quality.psnr_y]);
      expect(read(project.summary('results/again').points)).toEqual(read(project.summary().points.slice(4)));

      const before = project.read('results/e/points.csv');
      expect(await project.cli('run', 'again.json5', '--out', 'results/e')).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/points\.csv: the experiment imports this file/),
      });
      expect(project.read('results/e/points.csv')).toBe(before);
    },
  );

  test.each([
    [CSV.replace('CPU seconds', 'SSIM'), {}, /line 2: expected ssim from 0 to 1/],
    [CSV, { variant: 'HM' }, /has no rows of "HM"\. Did you mean "hm"\?/],
    [CSV.replaceAll(';a;', ';other/a.y4m;'), {}, /no row of .* is of one of the inputs/],
    [CSV.replaceAll(';a;', ';y;'), {}, /no row of .* is of one of the inputs/],
    [`${CSV}\r\n${rows('hm', 2)[0]}`, {}, /line 18: a second row for a at QP 22/],
    [CSV.replace('CPU seconds', 'frames'), {}, /line 2: the point has 20 frames, but a is coded with 1 frame/],
  ])('refuses a file that does not fit %#', async (csv, change, message) => {
    const project = new Project({ 'peers.csv': csv, 'e.json5': experiment(change) });
    expect(await project.cli('run', 'e.json5')).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });

  testIf(corpus, 'INTRALAB_CORPUS')("give the corpus's published figures", async () => {
    const from = (variant: string) => ({ import: { reference: variant } });
    const project = new Project({ 'e.json5': { anchor: from('vtm'), variants: { vvenc: from('vvenc-medium') } } });
    const { stdout } = await project.run('--inputs', join(String(corpus), 'kodak/*.y4m'));
    expect(stdout).toMatch(/^vvenc +\+3\.27% +\S+ +\S+ +\+1\.93% .* loss +7\.\d%/m);
  });
});
