// `bdrate` on the forms in which other people's numbers come.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { comparison } from '../../core/cli/coding/bdrate.js';
import { bdRate } from '../../core/metrics/bd-rate.js';
import { Project } from '../experiment/project.js';
import { testIf } from '../support/needs.js';
import { logOf, logsOf, QPS } from './other-numbers.js';

const corpus = process.env.INTRALAB_CORPUS;
const near = (value) => expect.closeTo(value, 6);

function compare(files, paths = Object.keys(files), flags = {}) {
  const project = new Project(files);
  return comparison(
    paths.map((path) => project.path(path)),
    { method: 'pchip', ...flags },
  );
}
const rates = ({ inputs }) => Object.fromEntries(inputs.map(({ input, bdRate }) => [input, bdRate]));

/** Each doubling of the rate adds 3 dB. */
const curve = (scale, line) =>
  QPS.map((qp, i) => line({ qp, i, rate: (8000 * scale) / 2 ** i, psnr: 44 - 3 * i })).join('\n');
const pair = (header, line, flags = {}) =>
  compare({ a: `${header}\n${curve(1, line)}\n`, t: `${header}\n${curve(0.9, line)}\n` }, undefined, flags);

describe('a mark for lossless gives no BD-rate', () => {
  const withMark = (mark, metric) =>
    pair(
      'kbps,psnr_y,psnr_u,psnr_v,psnr_yuv',
      ({ i, rate, psnr }) => [rate, psnr, i ? `${psnr}.1234` : mark, psnr, psnr],
      { metric },
    );

  test.each(['999.99', '99.99', '100', '128', '361.2', '236.0', '60.000000', '72', 'inf', '1.#INF'])('%s', (mark) => {
    for (const metric of ['psnr_u', 'psnr_yuv']) {
      expect(withMark(mark, metric)).toMatchObject({
        bdRate: null,
        reason: expect.stringContaining('lossless at line 2'),
      });
    }
    expect(withMark(mark, 'psnr_y').bdRate).toEqual(near(-10));
  });

  test('but a high figure that was measured does, and so does a VMAF of 100', () => {
    expect(withMark('60.0412', 'psnr_u').bdRate).toEqual(near(-10));
    expect(pair('kbps,psnr_y', ({ rate, psnr }) => [rate, psnr + 16]).bdRate).toEqual(near(-10));
    const vmaf = pair('kbps,vmaf', ({ rate, psnr }) => [rate, psnr + 56], { metric: 'vmaf' });
    expect(vmaf).toMatchObject({ bdRate: near(-10), unit: null });
  });

  test('from a program either', () => {
    const points = [30, 35, 40, 999.99].map((quality, i) => ({ rate: i + 1, quality }));
    expect(bdRate(points, points).reason).toContain('lossless');
  });
});

describe('SSIM is compared in decibels, whatever its heading', () => {
  const index = (db) => 1 - 10 ** (-db / 10);
  const ssim = (heading, metric, spell) =>
    pair(`kbps,${heading}`, ({ rate, psnr }) => [rate, spell(psnr - 25)], { metric });

  test.each([
    ['ms-ssim-rgb', 'ms-ssim-rgb', index],
    ['float_ms_ssim', 'float_ms_ssim', index],
    ['SSIM (All)', 'ssim_all', index],
    ['MS-SSIM (dB)', 'ms_ssim', String],
    ['ssim', 'ssim', (db) => `${db} dB`],
    ['Y-SSIM [%]', 'ssim', (db) => 100 * index(db)],
    ['ssim', 'ssim', (db) => `${100 * index(db)}%`],
  ])('%s %#', (heading, metric, spell) => {
    expect(ssim(heading, metric, spell)).toMatchObject({
      bdRate: near(-10),
      bdQuality: near(-3 * Math.log2(0.9)),
      unit: 'dB',
    });
  });

  test('and a unit is never guessed', () => {
    expect(() => ssim('ssim', 'ssim', (db) => 100 * index(db))).toThrow('head the column "ssim (dB)" or "ssim (%)"');
    expect(ssim('ssim', 'ssim', String)).toMatchObject({ bdRate: near(-10), unit: null });
    const other = ssim('ssimulacra2', 'ssimulacra2', (db) => db / 100);
    expect(other).toMatchObject({ bdQuality: near(-0.03 * Math.log2(0.9)), unit: null });
  });
});

describe('sequences are told apart', () => {
  const two = (header, line) => {
    const table = (mall, party) =>
      `${header}\n${curve(mall, (p) => line('Mall', p))}\n${curve(party, (p) => line('Party', { ...p, psnr: p.psnr - 1 }))}`;
    return compare({ a: table(1, 5), t: table(0.9, 4) });
  };

  test.each([
    ['Name,QP,kbps,Y psnr', (name, { qp, rate, psnr }) => [name, qp, rate, psnr]],
    ['Test sequence,kbps,psnr_y', (name, { rate, psnr }) => [name, rate, psnr]],
    ['Bild,kbps,psnr_y', (name, { rate, psnr }) => [name, rate, psnr]],
    [',,QP,kbps,psnr_y', (name, { i, qp, rate, psnr }) => [i ? '' : 'Class C', i ? '' : name, qp, rate, psnr]],
    ['run,qp,kbps,psnr_y', (name, { qp, rate, psnr }) => [`${name}_QP${qp}`, qp, rate, psnr]],
    [
      'input,qp,kbps,psnr_y',
      (name, { i, qp, rate, psnr }) => [[name, name, name.toUpperCase(), `${name}.`][i], qp, rate, psnr],
    ],
    ['# sequence QP kbps Y psnr (dB)', (name, { qp, rate, psnr }) => `  ${name} ${qp}\t${rate}  ${psnr}`],
    ['File name   Bit rate   PSNR Y', (name, { rate, psnr }) => `${name}   ${rate}   ${psnr}`],
    ['| seq | kbps | psnr_y |\n|---|--:|--:|', (name, { rate, psnr }) => `| ${name} | ${rate} kbps | ${psnr} |`],
  ])('under %j', (header, line) => {
    const result = two(header, line);
    expect(rates(result)).toEqual({ Mall: near(-10), Party: near(-20) });
    expect(result).toMatchObject({ bdRate: near(-15), helps: 2, verdict: 'not distinguishable' });
  });

  test('by their class, where two have one name', () => {
    const line = (name, { i, qp, rate, psnr }) => [
      i ? ',' : `Class ${name === 'Mall' ? 'C' : 'D'},Horses`,
      qp,
      rate,
      psnr,
    ];
    expect(rates(two(',,QP,kbps,Y psnr', line))).toEqual({ HorsesC: near(-10), HorsesD: near(-20) });
  });

  test('while a column of other text leaves one curve whole', () => {
    const line = ({ i, qp, rate, psnr }) => [`run ${i}`, i < 2 ? 'left' : 'right', qp, rate, psnr];
    expect(rates(pair('name,host,qp,kbps,psnr_y', line))).toEqual({ '': near(-10) });
  });

  test('and two that nothing tells apart give no figure, even where they line up', () => {
    const result = two('qp,kbps,psnr_y', (name, { qp, rate, psnr }) =>
      name === 'Mall' ? [qp, rate, psnr] : [qp, 9 * rate, psnr + 20],
    );
    expect(result.reason).toBe('the anchor has two points at QP 22 (line 2 and line 6)');
  });

  test('and one that is listed twice counts once', () => {
    const table = (scale) => [
      'input,kbps,psnr_y',
      ...['a', 'b'].map((name) => curve(scale, ({ rate, psnr }) => [name, rate, psnr])),
    ];
    const result = compare({ a: table(1).join('\n'), t: table(0.9).join('\n') });
    expect(result).toMatchObject({
      interval: null,
      notices: ['"b" has the very points of "a", and is not counted again'],
    });
  });
});

test('a table split by spaces is refused where a cell is missing', () => {
  expect(() => compare({ a: 'qp kbps psnr_y psnr_u\n22 40 41\n' })).toThrow('line 2 has 3 cells under 4 headings');
});

test('names in a legacy code page get a notice', () => {
  const table = Buffer.from(`input,kbps,psnr_y\n${curve(1, ({ rate, psnr }) => ['Caf\xe9', rate, psnr])}`, 'latin1');
  expect(compare({ a: table, t: table }).notices[0]).toContain('not UTF-8');
});

test.each([
  [
    ',,,Reference,,,Tested\n,,QPISlice,kbps,Y psnr,Enc T [s],kbps,Y psnr,Enc T [s]',
    (p) => ['', 'Mall', p.qp, p.rate, p.psnr, 1, 0.9 * p.rate, p.psnr, 1],
  ],
  [';Proposed;;Anchor;\nQP;kbps;PSNR;kbps;PSNR', (p) => [p.qp, 0.9 * p.rate, p.psnr, p.rate, p.psnr].join(';')],
  [',,Tested,,Reference\nQP,PSNR,kbps,PSNR,kbps', (p) => [p.qp, p.psnr, 0.9 * p.rate, p.psnr, p.rate]],
  ['QP,kbps,kbps,Y psnr,Y psnr', (p) => [p.qp, p.rate, 0.9 * p.rate, p.psnr, p.psnr]],
  ['qp,test_kbps,test_psnr_y,kbps (ref),psnr_y (ref)', (p) => [p.qp, 0.9 * p.rate, p.psnr, p.rate, p.psnr]],
])('a sheet holds both sides: %j', (header, line) => {
  expect(compare({ sheet: `${header}\n${curve(1, line)}` }).bdRate).toEqual(near(-10));
});

describe('logs', () => {
  test.each(['hm', 'vtm', 'vvenc'])('of %s, by folder, by glob, by a word, and joined in one file', (encoder) => {
    const of = (variant, scales) => ({
      ...logsOf(`${variant}/Cup_${variant}_QP#.log`, encoder, { scale: scales[0], input: 'Cup' }),
      ...logsOf(`${variant}/Dog_${variant}_#.txt`, encoder, { scale: scales[1], input: 'Dog' }),
    });
    const files = { ...of('base', [1, 2]), ...of('base-x', [0.9, 1.6]), 'base/notes.txt': 'run on Monday' };
    const expected = { Cup: near(-10), Dog: near(-20) };
    expect(rates(compare(files, ['base', 'base-x']))).toEqual(expected);
    expect(rates(compare(files, ['*/*_base_*', '*/*_base-x_*']))).toEqual(expected);
    const flat = Object.fromEntries(Object.entries(files).map(([name, text]) => [name.replace(/.*\//, 'all/'), text]));
    expect(rates(compare(flat, ['all'], { anchor: 'base', test: 'base-x' }))).toEqual(expected);
    const joined = (scale) => QPS.map((qp) => logOf(encoder, qp, { scale })).join('');
    expect(compare({ 'a.log': joined(1), 't.log': joined(0.9) }).bdRate).toEqual(near(-10));
  });

  test('meet a table in kbps, and know a lossless frame behind a plausible mean', () => {
    const table = `sequence,kbps,psnr_y,psnr_u\n${curve(0.01, ({ rate, psnr }) => ['Cup', rate, psnr, psnr + 2])}`;
    const files = { ...logsOf('hm/#.log', 'hm', { flatU: true }), table };
    expect(compare(files, ['hm', 'table'])).toMatchObject({ bdRate: near(-20), notices: [] });
    expect(compare(files, ['hm', 'table'], { metric: 'psnr_u' }).reason).toContain('lossless');
  });

  test.each([
    ['hm', { frames: 3 }, /has 2 frames, but .* has 3 frames/],
    ['hm', { depth: 10 }, /a depth of 8 bits, but .* a depth of 10 bits/],
    ['vtm', { depth: 10 }, /a depth of 8 bits, but .* a depth raised above 8 bits/],
    ['vvenc', { size: '96x64' }, /a size of 48x32, but .* a size of 96x64/],
  ])('are refused against those of %s with %j', (encoder, change, message) => {
    expect(() => compare({ ...logsOf('a/#.log', 'hm'), ...logsOf('t/#.log', encoder, change) }, ['a', 't'])).toThrow(
      message,
    );
  });

  test.each([logOf('vtm', 27).split('LayerId')[0], ''])('are refused if one is cut short %#', (cut) => {
    const files = { ...logsOf('a/#.log', 'vtm'), ...logsOf('t/#.log', 'vtm'), 't/27.log': cut };
    expect(() => compare(files, ['a', 't'])).toThrow(/27\.log: .*has not finished/);
  });
});

test("a run's inputs are averaged to meet CompressAI's mean curve", () => {
  const theirs = { name: 'X', results: { bpp: [8, 4, 2, 1], psnr: [44, 41, 38, 35] } };
  const rows = (name, scale, offset) => curve(scale, ({ qp, rate, psnr }) => [name, qp, rate / 1000, psnr + offset]);
  const ours = `input,qp,bpp,psnr_rgb\n${rows('a', 0.4, 2)}\n${rows('b', 1.4, -2)}`;
  expect(compare({ theirs, ours })).toMatchObject({
    bdRate: near(-10),
    metric: 'psnr_rgb',
    meanCurves: true,
    interval: null,
  });
  expect(() => compare({ theirs, ours: ours.replace(/\n.*$/, '') })).toThrow('one point of every input at each QP');
  expect(() => compare({ theirs: { results: { bpp: [1, 2], psnr: [3] } }, ours })).toThrow('"psnr" has 1 values');
});

testIf(corpus, 'INTRALAB_CORPUS').each([
  [['reported/vtm-logs'], { anchor: 'vtm', test: 'no-dq' }, 0.93],
  [['reported/tables/jvet.csv'], {}, -3.66],
  [['reported/tables/sp_a.txt', 'reported/tables/sp_t.txt'], {}, -3.66],
  [
    ['reported/ssim-other-headings/anchor.csv', 'reported/ssim-other-headings/test.csv'],
    { metric: 'ms-ssim-rgb' },
    -18.38,
  ],
  [['compressai/hm.json', 'compressai/vtm.json'], {}, -18.9],
])("the corpus's %j", (paths, flags, expected) => {
  const { bdRate } = comparison(
    paths.map((path) => join(corpus, path)),
    { method: 'pchip', ...flags },
  );
  expect(bdRate).toBeCloseTo(expected, 2);
});
