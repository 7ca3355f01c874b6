import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { pointsCsv, summaryCsv } from '../../core/report/csv.js';
import { shareText, signed } from '../../core/report/numbers.js';
import { latexReport, markdownReport, terminalReport } from '../../core/report/text.js';
import { result, summaryOf } from '../experiment/measured.js';

const pointsText = (summary) => [...pointsCsv(summary)].join('');
const gain = (_: string, qp: number) => result(qp, { rate: 0.9, seconds: 1.5 });
const cells = (report: string, start: string) =>
  report
    .split('\n')
    .find((line) => line.startsWith(start))
    ?.split(/ {2,}/);

test('the verdict table', () => {
  const report = terminalReport(summaryOf(['a', 'b', 'c', 'd'], { better: gain }));
  expect(cells(report, 'variant')).toEqual([
    'variant',
    'Y',
    'U',
    'V',
    'YUV',
    'helps',
    'Y, 95% interval',
    'verdict',
    'encode',
    'decode',
  ]);
  expect(cells(report, 'better')).toEqual([
    'better',
    ...Array(4).fill('-10.00%'),
    '4 of 4',
    '-10.00 to -10.00',
    'gain',
    '150%',
    '100%',
  ]);
});

test('a picture listed twice counts once, and so does not make up the inputs that a verdict needs', () => {
  const rates = { a: 0.88, 'a again': 0.88, b: 0.91, c: 0.91 };
  const x = (input, qp) => result(qp, { rate: rates[input], seconds: input.startsWith('a') ? 8 : 1 });
  const report = terminalReport(summaryOf(Object.keys(rates), { x }));
  expect(report).toMatch(/^x +3 of 4 +-10\.00% .* 3 of 3 .* too few inputs +200% /m);
  expect(report).toContain('x: a again: not counted, as an earlier input has the same samples.');
});

test('an input that carries the mean is named', () => {
  const rates = { a: 0.998, b: 0.8, c: 1.001, d: 0.998 };
  const report = terminalReport(
    summaryOf(Object.keys(rates), { x: (input, qp) => result(qp, { rate: rates[input] }) }),
  );
  expect(report).toMatch(/^x .* 3 of 4 .* not distinguishable /m);
  expect(report).toContain('x: b carries the mean; without it, Y is -0.10%.');
});

test('holes and doubtful times show in every format', () => {
  const holed = (input: string, qp: number) =>
    input === 'b' ? { error: 'boom\n  at here' } : result(qp, { run: 'later' });
  const summary = summaryOf(['a', 'b'], { holed, dead: () => ({ error: 'bang' }) });
  const report = terminalReport(summary);
  expect(cells(report, 'holed')?.slice(0, 3)).toEqual(['holed', '1 of 2', '0.00%']);
  expect(cells(report, 'dead')).toEqual(['dead', '0 of 2', ...Array(9).fill('n/a')]);
  expect(report).toMatch(/holed failed on b at QP 22, .*: boom\n/);
  for (const text of [report, markdownReport(summary), latexReport(summary)]) {
    expect(text).toContain('holed: b (Y/U/V/YUV): left out, as holed failed.');
    expect(text).toMatch(/100\\?%(†|\\dag)/);
    expect(text).toContain('timed in different runs');
    expect(text).not.toMatch(/NaN|undefined|null/);
  }
  const [row] = parse(summaryCsv(summary), { columns: true });
  expect(row).toMatchObject({
    inputs: '1',
    inputs_left_out: '1',
    time_caveat: expect.stringContaining('different runs'),
  });
});

test('a mean that lacks an input says so, for each row, metric and time', () => {
  const onB = (change) => (input: string, qp: number) => result(qp, input === 'b' ? change(result(qp)) : {});
  const report = terminalReport(
    summaryOf(['a', 'b'], {
      whole: gain,
      luma: onB(({ quality }) => ({ quality: { psnr_y: quality.psnr_y } })),
      brief: onB(() => ({ decode: { median: 0 } })),
      holed: (input, qp) => (input === 'b' ? { error: 'boom' } : result(qp)),
    }),
  );
  expect(report.match(/.* is without .*/g)).toEqual([
    'luma: U/V/YUV is without b: not given.',
    'brief: decode is without b: too short for the clock, or not given.',
  ]);
});

test('a trouble that many rows have in different places gets one note', () => {
  const inputs = ['a', 'b', 'c', 'd'];
  const crossingOn = (name: string) => (input: string, qp: number) =>
    result(qp, { rate: input !== name ? 2 : qp < 30 ? 0.9 : 1.1 });
  const notes = (names: string[]) =>
    terminalReport(summaryOf(inputs, Object.fromEntries(names.map((name) => [`on-${name}`, crossingOn(name)])))).match(
      /.*cross.*/g,
    );
  expect(notes(['a', 'b'])).toEqual([
    'on-a: a (Y/U/V/YUV): the curves cross.',
    'on-b: b (Y/U/V/YUV): the curves cross.',
  ]);
  expect(notes(inputs)).toEqual([
    'All rows: some of a, b, c, d (Y/U/V/YUV): the curves cross. The tables by input say which.',
  ]);
});

test('classes and ablations get their rows', () => {
  const tools = ['p', 'q'].map((tool) => ({ tool, alone: `only-${tool}`, without: `without-${tool}` }));
  const rates = { all: 0.8, 'only-p': 0.9, 'only-q': 0.85, 'without-p': 0.85, 'without-q': 0.9 };
  const variants = Object.fromEntries(
    Object.entries(rates).map(([name, rate]) => [name, (_, qp) => result(qp, { rate })]),
  );
  const comparisons = Object.keys(rates).map((variant) => ({
    variant,
    against: variant.startsWith('without') ? 'all' : 'anchor',
  }));
  const report = terminalReport(
    summaryOf(['A/1', 'B/1'], variants, { comparisons, ablation: { base: 'anchor', joint: 'all', tools } }),
  );
  expect(report).toMatch(/^without-p +all +B +\+6\.25%/m);
  expect(cells(report, 'q ')).toEqual(['q', '-15.00%', '-15.00%', '+12.50%', '+12.50%']);
  expect([cells(report, '(sum)')?.[1], cells(report, '(together)')?.[1]]).toEqual(['-25.00%', '-20.00%']);
});

test('an anchor alone lists its points', () => {
  expect(cells(terminalReport(summaryOf(['a'], {})), 'anchor')?.slice(0, 5)).toEqual([
    'anchor',
    'a',
    '22',
    '1000000',
    '46.8000',
  ]);
});

test('points.csv has an empty cell for what does not apply, and inf for no error', () => {
  const summary = summaryOf(['a'], { anchor: (_, qp) => result(qp, { quality: { psnr_y: null } }) });
  expect(pointsText(summary).split('\n').slice(0, 2)).toEqual([
    'variant,input,qp,bits,psnr_y,psnr_u,psnr_v,encode_seconds,decode_seconds,psnr_yuv,ssim,ms_ssim,frames,psnr_rgb,ms_ssim_rgb,bpp,kbps,width,height,bit_depth,chroma',
    'anchor,a,22,1000000,inf,,,1,0.1,,,,1,,,10000,25000,10,10,8,420',
  ]);
});

test('rounding neither signs a zero nor hides a use', () => {
  expect([signed(-0.004, 2), signed(0.006, 2), shareText(0), shareText(0.00002)]).toEqual([
    '0.00',
    '+0.01',
    '0%',
    '0.002%',
  ]);
});

describe("users' names stay text", () => {
  const names = ['=1+1', '<b>&_%', '[a]|"b",\\c$', '-x--y', '@sum'];
  const summary = summaryOf(['+in', 'put'], Object.fromEntries(names.map((name) => [name, gain])));

  test('in CSV', () => {
    const expected = ["'=1+1", '<b>&_%', '[a]|"b",\\c$', "'-x--y", "'@sum"];
    const column = (text: string, key: string) => [...new Set(parse(text, { columns: true }).map((row) => row[key]))];
    expect(column(pointsText(summary), 'variant')).toEqual(['anchor', ...expected]);
    expect(column(pointsText(summary), 'input')).toEqual(["'+in", 'put']);
    expect(column(summaryCsv(summary), 'variant')).toEqual(expected);
    expect(column(summaryCsv(summary), 'bd_rate')).toEqual(['-10']);
  });

  test('in LaTeX', () => {
    const text = latexReport(summary);
    expect(text).toContain('\\textless{}b\\textgreater{}\\&\\_\\% & $-$10.00\\% &');
    expect(text).toContain('{[}a]\\textbar{}\\texttt{"}b\\texttt{"},\\textbackslash{}c\\$ &');
    expect(text).toContain('-x-{}-y &');
  });

  test('in Markdown', () => {
    const text = markdownReport(summary);
    expect(text).toContain('| \\<b\\>\\&\\_% ');
    expect(text).toContain('| \\[a\\]\\|"b",\\\\c\\$ ');
    expect(text).not.toContain('<b>');
  });

  test('in a terminal', () => {
    expect(terminalReport(summaryOf(['a'], { 'x\x1b[2Jy': gain }))).not.toContain('\x1b');
  });
});
