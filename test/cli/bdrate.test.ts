import { expect, test } from 'vitest';
import { scratch } from '../picture/files.js';
import { runHere } from './here.js';

const file = scratch();

/** Each doubling of the rate adds 3 dB, so 10% fewer bits are worth 3 × log2(1/0.9) = 0.456 dB. */
const rows = (scale, prefix = '', offset = 0) =>
  [0, 1, 2, 3].map((i) => `${prefix}${1000 * 2 ** i * scale},${30 + 3 * i + offset}\n`).join('');
const anchor = file('anchor.csv', `bits,psnr_y\n${rows(1)}`);
const tested = file('test.csv', `bits,psnr_y\n${rows(0.9)}`);

test('two curves give one line, or JSON', async () => {
  const line = 'BD-rate -10.00%, BD-PSNR +0.456 dB (psnr_y, pchip)\n';
  expect(await runHere(['bdrate', anchor, tested])).toMatchObject({ code: 0, stdout: line, stderr: '' });
  expect(JSON.parse((await runHere(['bdrate', tested, anchor, '--method', 'akima', '--json'])).stdout)).toMatchObject({
    bdRate: expect.closeTo(100 / 9, 9),
    method: 'akima',
    reason: null,
    warnings: [],
  });
});

test('curves without a BD-rate give null and the reason', async () => {
  const result = await runHere(['bdrate', anchor, file('far.csv', `bits,psnr_y\n${rows(1, '', 20)}`), '--json']);
  expect(result.code).toBe(0);
  expect(JSON.parse(result.stdout)).toMatchObject({ bdRate: null, reason: 'the curves do not overlap in quality' });
});

test('several inputs give the mean of their figures, and name those left out', async () => {
  const before = ['a', 'b', '\x1b[31mc'].map((input) => rows(1, `old,${input},`));
  const points = file(
    'points.csv',
    `variant,input,bits,psnr_y\n${before.join('')}${rows(0.9, 'new,a,')}${rows(0.89, 'new,b,')}`,
  );
  const { stdout } = await runHere(['bdrate', points, points, '--anchor', 'old', '--test', 'new']);
  expect(stdout).toMatch(
    /BD-rate -10\.50%.*mean of 2 of 3 inputs\)\nHelps 2 of 2 inputs; 95% interval .*: too few inputs\n/,
  );
  expect(stdout).toContain('warning: c: left out: the test file lacks this input');
  expect(stdout).not.toContain('\x1b');
});

test('bad input exits with 2 and one message', async () => {
  const stderr = `${file('absent.csv')}: no such file or folder\n`;
  expect(await runHere(['bdrate', anchor, file('absent.csv')])).toMatchObject({ code: 2, stdout: '', stderr });
  expect((await runHere(['bdrate', anchor, tested, '--method', 'spline'])).code).toBe(2);
});
