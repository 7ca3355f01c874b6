// JVET's all-intra conditions, and the per-sequence files of HM and VTM.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readDocument } from '../../core/experiment/file/document.js';
import { PRESETS } from '../../core/experiment/file/presets.js';
import { hashPicture } from '../../core/experiment/hash.js';
import { listInputs } from '../../core/experiment/plan/input-files.js';
import { probe } from '../../core/experiment/plan/probe.js';
import { kilobitsPerSecond } from '../../core/metrics/rates.js';
import { testIf } from '../support/needs.js';
import { clip, Project } from './project.js';

const cfg = (keys = {}) =>
  Object.entries({
    InputFile: 'cup.yuv',
    InputBitDepth: 8,
    InputChromaFormat: 420,
    FrameRate: 50,
    FrameSkip: 2,
    SourceWidth: 16,
    SourceHeight: 8,
    FramesToBeEncoded: 18,
    Level: 2.1,
    ...keys,
  }).reduce(
    (text, [key, value]) => `${text}${key.padEnd(24)}: ${value ?? ''}   # a comment\r\n`,
    '#=== File I/O ===\r\n',
  );

/** Thirty frames of 16×8, each filled with its own number plus 100. */
const NUMBERED = Buffer.concat(Array.from({ length: 30 }, (_, frame) => Buffer.alloc(192, 100 + frame)));

function list(experiment, files) {
  const project = new Project({ 'e.json5': { preset: 'jvet-ai', ...experiment }, ...files });
  return { project, ...listInputs(readDocument(project.path('e.json5'))) };
}

describe('a per-sequence .cfg', () => {
  const hashOf = (sample) => hashPicture({ planes: [{ samples: new Uint16Array(192).fill(sample) }] });

  test.each([
    ['under the preset', {}, {}, [2, 10, 18], 4],
    ['with one frame fewer', {}, { FramesToBeEncoded: 16 }, [2, 10], 4],
    ['with its own step', {}, { TemporalSubsampleRatio: 9 }, [2, 11], 4],
    ['under keys of the experiment', { frames: 2, frameSkip: 0, frameStep: 3 }, {}, [0, 3], 4],
    ['with more frames asked for than it has', { frames: 9 }, {}, [2, 10, 18], 4],
    ['without the preset', { preset: undefined }, { FramesToBeEncoded: 3 }, [2, 3, 4], 1],
  ])('%s gives its frames', async (_, experiment, keys, frames, scale) => {
    const { files } = list({ inputs: ['Cup.cfg'], ...experiment }, { 'Cup.cfg': cfg(keys), 'cup.yuv': NUMBERED });
    const input = { ...files[0], ...(await probe(files[0])) };
    expect(input).toMatchObject({ name: 'Cup', format: { width: 16, height: 8, frameRate: [50, 1] } });
    expect(input.frameHashes).toEqual(frames.map((frame) => hashOf(scale * (100 + frame))));
  });

  test.each([
    ['../video/cup.yuv', {}, 'video/cup.yuv'],
    ['video/cup.yuv', {}, 'video/cup.yuv'],
    ['D:\\orig\\cup.yuv', {}, 'cfg/cup.yuv'],
    ['/elsewhere/cup.yuv', { sequenceFolder: 'video' }, 'video/cup.yuv'],
  ])('finds the video %s', (InputFile, experiment, place) => {
    const { project, files } = list(
      { inputs: ['cfg/*'], ...experiment },
      { 'cfg/Cup.cfg': cfg({ InputFile }), [place]: NUMBERED },
    );
    expect(files.map(({ path }) => path)).toEqual([project.path(place)]);
  });

  test('says which of its keys are not used', () => {
    const { files } = list(
      { inputs: ['Cup.cfg'] },
      { 'Cup.cfg': cfg({ IBC: 1, FrameRate: '30000:1001' }), 'cup.yuv': '' },
    );
    expect(files[0].notices).toContain('these keys of its .cfg are not used: IBC');
    expect(files[0].options.raw).toMatchObject({ frameRate: '30000:1001' });
  });

  test.each([
    [cfg({ InputFile: 'gone.yuv' }), /its video "gone.yuv" is not in .*sequenceFolder/],
    [cfg({ InputFile: null }), /has no InputFile/],
    [cfg({ InputFile: 'pictures/a.y4m' }), /gives the size 16×8, but .* is 48×32/],
    [cfg({ SourceWidth: 'wide' }), /line 7: SourceWidth: expected number; found "wide"/],
    [cfg({ InternalBitDepth: 12 }), /InternalBitDepth: expected one of 8\|10/],
    [cfg({ FrameSkip: -1 }), /FrameSkip: expected a whole number/],
    [cfg({ FieldCoding: 1 }), /FieldCoding 1 is not supported/],
    ['InputFile = cup.yuv', /line 1: expected "Key : value"/],
  ])('is refused with the cause: %#', (text, message) => {
    expect(() => list({ inputs: ['Cup.cfg'] }, { 'Cup.cfg': text, 'cup.yuv': NUMBERED })).toThrow(message);
  });
});

describe('a folder of the usual sequences', () => {
  const folder = (...names) => Object.fromEntries(names.map((name) => [`ctc/${name}`, '']));

  test('gives each its name, class and frames, and names those missing', () => {
    const { files, preset, notices } = list(
      { inputs: ['ctc'] },
      {
        ...folder(
          'd/RaceHorses_416x240_30.yuv',
          'RaceHorses_832x480_30.YUV',
          'BasketballDrillText_832x480_50.yuv',
          'CatRobot1_3840x2160p_60_10_709_420.yuv',
          'tango2.yuv',
          'Tango2_crop_1920x1080_60fps_10bit_420.yuv',
          'notes.txt',
        ),
        'ctc/Johnny.y4m': 'YUV4MPEG2 W1280 H720 F25:1\n',
        'ctc/encoder_intra.cfg': 'IntraPeriod : 1',
      },
    );
    expect(files.map((file) => [file.name, file.class, file.frames, file.outsideOverall ?? false])).toEqual([
      ['Tango2', 'A1', 37, false],
      ['CatRobot', 'A2', 38, false],
      ['RaceHorsesC', 'C', 38, false],
      ['RaceHorses', 'D', 38, true],
      ['Johnny', 'E', 75, false],
      ['BasketballDrillText', 'F', 63, true],
      ['Tango2_crop_1920x1080_60fps_10bit_420', undefined, undefined, false],
    ]);
    expect(files[0].options).toEqual({ bitDepth: 10, raw: { width: 3840, height: 2160, bitDepth: 10, frameRate: 60 } });
    expect(files[1].options).toEqual({ bitDepth: 10, raw: { bitDepth: 10 } });
    expect(files[4].notices).toEqual([expect.stringContaining('25 frames a second where the preset has 60')]);
    expect(preset?.missing).toHaveLength(PRESETS['jvet-ai'].sequences.length - 6);
    expect(notices).toEqual([
      expect.stringContaining('lack 20 of the sequences of jvet-ai: FoodMarket4, Campfire (class A1); '),
    ]);
  });

  test('does not guess between the two RaceHorses, nor take one sequence twice', () => {
    expect(list({ inputs: ['ctc'] }, folder('RaceHorses.yuv')).files[0].options.raw).toEqual({});
    const twice = folder('BQMall_832x480_60.yuv', 'BQMall_832x480_60_rec.yuv');
    expect(() => list({ inputs: ['ctc'] }, twice)).toThrow(/second input is called "BQMall".*60\.yuv and .*rec\.yuv/);
  });

  test('class D alone still gets an overall mean, with a notice', () => {
    const [file] = list({ inputs: ['ctc'] }, folder('BQSquare.yuv')).files;
    expect(file.outsideOverall).toBeUndefined();
    expect(file.notices).toEqual([expect.stringContaining('counts in the overall mean only because')]);
  });
});

test('a run gives kbps by the rule, and leaves classes D and F out of the overall means', async () => {
  const classes = ['B', 'C', 'D', 'F'];
  const project = new Project({
    ...Object.fromEntries(
      classes.map((name, i) => [`${name}.y4m`, clip({ seed: i + 1, frames: 9, width: 24, height: 16 })]),
    ),
    'e.json5': {
      preset: 'jvet-ai',
      inputs: classes.map((name) => ({ files: `${name}.y4m`, class: name })),
      qps: [27, 37],
      anchor: { effort: 'fast' },
      variants: { flat: { removePredictors: ['angular'] } },
      inspector: false,
    },
  });
  const { stdout } = await project.run('--jobs', '1');
  expect(stdout).toContain('The inputs lack 26 of the sequences of jvet-ai');
  const { inputs, points, comparisons } = project.summary();
  expect(inputs[0]).toMatchObject({ frames: 2, format: { bitDepth: 10 } });
  for (const { bits, kbps } of points) expect(kbps).toBeCloseTo((bits * (25 / 8)) / 2 / 1000, 7);
  const [{ overall, classes: byClass, inputs: rows }] = comparisons;
  const rates = rows.map(({ metrics }) => metrics.psnr_y.bdRate);
  expect(byClass.map(({ metrics }) => metrics.psnr_y.bdRate)).toEqual(rates);
  expect(overall.metrics.psnr_y.bdRate).toBeCloseTo((rates[0] + rates[1]) / 2, 9);
  expect(overall.encodeTime.ratio).toBeCloseTo(Math.sqrt(rows[0].encodeTime * rows[1].encodeTime), 9);
});

const CORPUS = process.env.INTRALAB_CORPUS;

testIf(CORPUS, 'INTRALAB_CORPUS')("the frames and the kbps are those of VTM's own log", async () => {
  const logs = join(CORPUS, 'reported/vtm-logs');
  const { files } = list({ inputs: [logs] }, {});
  const input = { ...files[0], ...(await probe(files[0])) };
  const log = readFileSync(join(logs, 'Cup_vtm_QP32.log'), 'utf8');
  const frameBits = [...log.matchAll(/(\d+) bits/g)].map(([, bits]) => Number(bits));
  expect(input.frameHashes).toHaveLength(frameBits.length);
  const kbps = kilobitsPerSecond(
    frameBits.reduce((a, b) => a + b),
    { ...input, frames: frameBits.length },
  );
  expect(log).toContain(` a  ${kbps.toFixed(4)} `);
});
