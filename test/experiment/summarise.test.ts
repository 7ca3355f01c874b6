import { describe, expect, test } from 'vitest';
import { summarySchema } from '../../core/experiment/summary.js';
import { MACHINE, QPS, result, summaryOf } from './measured.js';

const INPUTS = ['a', 'b', 'c', 'd'];
const near = (value: number) => expect.closeTo(value, 9);
const byInput = (rates: number[]) => (input: string, qp: number) => result(qp, { rate: rates[INPUTS.indexOf(input)] });

test('the mean is of the BD-rates of the inputs, with a verdict from its interval', () => {
  const summary = summaryOf(INPUTS, {
    gain: byInput([0.9, 0.91, 0.89, 0.9]),
    loss: byInput([1.1, 1.11, 1.09, 1.1]),
    mixed: byInput([0.9, 1.1, 0.8, 1.1]),
    same: byInput([1, 1, 1, 1]),
  });
  expect(summarySchema.parse(summary)).toEqual(summary);
  expect(
    summary.comparisons.map(({ overall, identical }) => [
      overall.metrics.psnr_y?.bdRate,
      overall.metrics.psnr_y?.verdict,
      identical,
    ]),
  ).toEqual([
    [near(-10), 'gain', false],
    [near(10), 'loss', false],
    [near(-2.5), 'not distinguishable', false],
    [0, 'not distinguishable', true],
  ]);
});

test('BD-PSNR: the curve rises 3 dB for each doubling of the rate', () => {
  const [{ overall }] = summaryOf(['a'], { half: (_, qp) => result(qp, { rate: 0.5 }) }).comparisons;
  expect(overall.metrics.psnr_y).toMatchObject({ bdRate: near(-50), bdQuality: near(3), interval: null });
});

test('each class has a mean of its own', () => {
  const rates = { 'A/1': 0.9, 'A/2': 0.8, 'B/1': 1.3 };
  const [{ overall, classes }] = summaryOf(Object.keys(rates), {
    x: (input, qp) => result(qp, { rate: rates[input] }),
  }).comparisons;
  expect(overall.metrics.psnr_y?.bdRate).toEqual(near(0));
  expect(classes.map((one) => [one.class, one.metrics.psnr_y?.bdRate])).toEqual([
    ['A', near(-15)],
    ['B', near(30)],
  ]);
});

test('an input with a failed job, a flat plane or a bent curve is left out, with the reason', () => {
  const x = (input: string, qp: number) => {
    if (input === 'a' && qp === 27) return { error: 'boom' };
    if (input === 'b') return result(qp, { rate: 0.5, quality: { ...result(qp).quality, psnr_y: null } });
    return result(qp, { rate: input === 'c' && qp === 37 ? 3 : 0.9 });
  };
  const summary = summaryOf(INPUTS, { x });
  const [{ overall, inputs }] = summary.comparisons;
  expect(overall.metrics.psnr_y).toMatchObject({ bdRate: near(-10), inputs: 1, leftOut: ['a', 'b', 'c'] });
  expect(overall.metrics.psnr_u).toMatchObject({ bdRate: near(-30), leftOut: ['a', 'c'] });
  expect(inputs.map(({ metrics }) => metrics.psnr_y?.reason)).toEqual([
    'x failed at QP 27',
    expect.stringContaining('infinite'),
    expect.stringContaining('not monotonic'),
    undefined,
  ]);
  expect(summary.failures).toEqual([{ variant: 'x', input: 'a', qp: 27, message: 'boom' }]);
});

test('crossing curves and little overlap are flagged', () => {
  const summary = summaryOf(['a'], {
    crossing: (_, qp) => result(qp, { rate: qp < 30 ? 0.9 : 1.1 }),
    apart: (_, qp) => result(qp + 10),
  });
  expect(summary.comparisons.map(({ inputs }) => inputs[0].metrics.psnr_y?.warnings)).toEqual([
    [expect.stringContaining('cross')],
    [expect.stringContaining('little overlap')],
  ]);
});

test('a clip cut into jobs pays for one header, and its quality is the mean over frames', () => {
  const part = (bits: number, psnr_y: number) => () => result(22, { bits, headerBits: 100, quality: { psnr_y } });
  const jobs = [
    { key: 'x a 22', frames: 3 },
    { key: 'y a 22', frames: 1 },
  ];
  const { points } = summaryOf(
    ['a'],
    { x: part(1100, 40), y: part(600, 44) },
    { cells: [{ variant: 'x', input: 'a', qp: 22, jobs }] },
  );
  expect(points).toMatchObject([{ bits: 1600, quality: { psnr_y: 41 }, encode: { median: 2 } }]);
});

test("an ablation sets the sum of the tools' gains against their joint gain", () => {
  const at = (rate: number) => (_: string, qp: number) => result(qp, { rate });
  const tools = ['p', 'q'].map((tool) => ({ tool, alone: tool, without: tool }));
  const broken = (input: string, qp: number) => (input === 'd' ? { error: 'boom' } : result(qp, { rate: 0.97 }));
  const all = byInput([0.96, 0.96, 0.96, 0.5]);
  const { ablation } = summaryOf(
    INPUTS,
    { p: at(0.98), q: broken, all },
    { ablation: { base: 'anchor', joint: 'all', tools } },
  );
  expect(ablation?.totals.psnr_y).toEqual({ sum: near(-5), joint: near(-4), inputs: 3 });
});

test('tool shares are over all inputs and QPs, and a predictor that is never chosen shows as zero', () => {
  const x = (input: string, qp: number) =>
    result(qp, { bits: 1000, tools: input === 'a' ? { used: { lumaArea: 50, chromaArea: 20, bits: 200 } } : {} });
  const plugins = ['used', 'idle'].map((name) => ({ name, kind: 'predictor', version: '1', hash: '0' }));
  const variants = ['anchor', 'x'].map((name) => ({
    name,
    kind: 'codec' as const,
    qps: QPS,
    codec: {},
    plugins: name === 'x' ? plugins : [],
  }));
  expect(summaryOf(['a', 'b'], { x }, { variants }).tools).toEqual([
    { variant: 'x', tool: 'idle', lumaArea: 0, chromaArea: 0, bits: 0 },
    { variant: 'x', tool: 'used', lumaArea: 0.25, chromaArea: 0.1, bits: 0.1 },
  ]);
});

describe('times', () => {
  const compared = (x, anchor = (_: string, qp: number) => result(qp)) =>
    summaryOf(['a', 'b'], { anchor, x }).comparisons[0];

  test('the ratio is a geometric mean', () => {
    const { overall, timeCaveat } = compared((input, qp) => result(qp, { seconds: input === 'a' ? 8 : 0.5 }));
    expect([overall.encodeTime, overall.decodeTime, timeCaveat]).toEqual([
      { ratio: near(2) },
      { ratio: near(1) },
      undefined,
    ]);
  });

  test('repeats give the range of the ratio', () => {
    const timed = (median: number, low: number, high: number) => (_: string, qp: number) =>
      result(qp, { encode: { median, range: [low, high] } });
    expect(compared(timed(4, 3, 5), timed(2, 1, 3)).overall.encodeTime).toEqual({
      ratio: near(2),
      range: [near(1), near(5)],
    });
  });

  test('a time too short for the clock gives no ratio', () => {
    expect(compared((_, qp) => result(qp, { seconds: 0 })).overall.encodeTime).toBeNull();
  });

  test('times at different QPs are marked', () => {
    const variant = (name: string, qps: number[]) => ({ name, kind: 'codec' as const, qps, codec: {}, plugins: [] });
    const variants = [variant('anchor', QPS), variant('x', [27, 32, 37, 42])];
    const [{ timeCaveat }] = summaryOf(['a'], { x: (_, qp) => result(qp) }, { variants }).comparisons;
    expect(timeCaveat).toBe('The two sides were timed at different QPs.');
  });

  test('times from another run or machine are marked, unless both sides moved together', () => {
    const moved = (change) => (input: string, qp: number) => result(qp, input === 'b' && qp === 27 ? change : {});
    const elsewhere = moved({ machine: { ...MACHINE, host: 'two' } });
    expect(compared(moved({ run: 'second' })).timeCaveat).toMatch(/1 of 2 inputs.* different runs/);
    expect(compared(elsewhere).timeCaveat).toMatch(/1 of 2 inputs.* different machines/);
    expect(compared(elsewhere, elsewhere).timeCaveat).toBeUndefined();
  });
});
