import { expect, test } from 'vitest';
import { readCurvePairs } from '../../core/metrics/curve-file.js';
import { scratch } from '../picture/files.js';

const file = scratch();

function read(anchor, test = anchor, columns = {}, variants = []) {
  const [first, second] = [anchor, test].map((content, i) => ({
    path: file(`${i}.csv`, content),
    variant: variants[i],
  }));
  return readCurvePairs(first, second, { metric: 'psnr_y', ...columns });
}
const values = (points) => points.flatMap(({ rate, quality }) => [rate, quality]);

test.each([
  ['clean', 'bits,psnr_y\n253728,43.854\n78376,37.5\n'],
  ['semicolons and decimal commas', 'bits;psnr_y\r\n253728;43,854\r\n78376;37,5\r\n'],
  ['dots between thousands', 'bits;psnr_y\n253.728;43,854\n78.376;37,500\n'],
  ['commas between thousands', 'bits,psnr_y\n"253,728",43.854\n"78,376",37.5\n'],
  ['spaces and apostrophes', "bits;psnr_y\n253\u202f728;43,854 dB\n78'376;37,5 dB\n"],
  ['exponents', 'bits;psnr_y\n2,53728E+05;43,854\n7,8376E+04;37,5\n'],
  [
    'a title, empty rows and a note',
    'sep=;\n"Run 3, final";;\n;;\nbits;psnr_y;\n\n253728;43.854;\n;;\n78376;37.5;\nfrom HM;;',
  ],
  ['other headings', 'QP, "Y-PSNR\n(dB)", Total Bits\n22, 43.854, 253728\n32, 37.5, 78376\n'],
  ['tabs in UTF-16', Buffer.from('\ufeffBITS\tPSNR Y\r\n253728\t43.854\r\n78376\t37.5\r\n', 'utf16le')],
  ['a legacy code page', Buffer.from('Qualité\nbits,psnr_y\n253728,43.854\n78376,37.5\n', 'latin1')],
  ['a comment and a repeated header', 'bits,psnr_y\n253728,43.854\n# 1,2\nbits,psnr_y\n78376,37.5\n'],
  ['a mean without a label', 'qp,bits,psnr_y\n22,253728,43.854\n32,78376,37.5\n,166052,40.677\n'],
  ['a mean in another language', 'qp;bits;psnr_y\nQP22;253728;43,854\nQP32;78376;37,5\nMittelwert;166052;40,677\n'],
  ['a comma that ends each row', 'bits,psnr_y\n253728,43.854,\n78376,37.5,\n'],
  ['a quoted comment', '"bits","psnr_y"\n"253728","43.854"\n"#17","41"\n"78376","37.5"\n'],
  ['a total', 'input,qp,bits,psnr_y\na,22,253728,43.854\na,32,78376,37.5\nTotal,54,332104,81.354\n'],
])('%s', (_, content) => {
  expect(read(content).pairs.map((pair) => values(pair.anchor))).toEqual([[253728, 43.854, 78376, 37.5]]);
});

test.each([
  ['Bitrate (kbit/s);psnr_y\n1,234;40,5\n', 1.234],
  ['kbps;psnr_y\n1.234;40,5\n2.345,6;41\n', 1234],
  ['kbps,psnr_y\n1.234,40.5\n', 1.234],
  ['qp,psnr_y,bits\n22,40,4000,\n', 4000],
  ['BPP,psnr_y\n"1,234",40\n', 1.234],
])('the rate in %j', (content, rate) => expect(read(content).pairs[0].anchor[0].rate).toBe(rate));

test('rates convert within a kind of unit, and never across kinds', () => {
  const [pair] = read('bits,psnr_y\n80,30\n', 'bytes,psnr_y\n10,30\n').pairs;
  expect(pair.test).toEqual(pair.anchor);
  expect(values(read('bits,bpp,psnr_y\n80,0.5,30\n', 'bpp,psnr_y\n0.4,30\n').pairs[0].anchor)).toEqual([0.5, 30]);
  expect(() => read('kbps,psnr_y\n80,30\n', 'bpp,psnr_y\n1,30\n')).toThrow(/as kbps and .* as bpp/);
  expect(read('bits,psnr_y\n80,30\n', 'kbits,psnr_y\n2,30\n').pairs[0].test[0].rate).toBe(2000);
  expect(() => read('kbit/s,psnr_y\n80,30\n', 'kbits,psnr_y\n1,30\n')).toThrow(/as kbps and .* as kbits/);
  expect(() => read('Rate (bit/s),psnr_y\n80,30\n', 'bits,psnr_y\n1,30\n')).toThrow(/as bps and .* as bits/);
  expect(read('kbps,psnr_y\n80,30\n', 'kbit_s,psnr_y\n2,30\n').pairs[0].test[0].rate).toBe(2);
  expect(() => read('kbps,psnr_y\n80,30\n', 'Rate (B/s),psnr_y\n10,30\n')).toThrow('no header row');
  expect(() => read('kbps,psnr_y\n80,30\n', 'kB/s,psnr_y\n10,30\n')).toThrow('no header row');
});

test('other metrics: YUV is derived, and SSIM is turned into decibels', () => {
  const content = 'size,psnr_y,psnr_u,psnr_v,MS-SSIM,VMAF\n5,40,44,52,0.999,93\n';
  const quality = (metric) => read(content, content, { metric, rate: 'Size' }).pairs[0].test[0].quality;
  expect(['psnr_yuv', 'ms_ssim', 'vmaf'].map(quality)).toEqual([42, expect.closeTo(30, 9), 93]);
});

test('a variant that was guarded against spreadsheets is chosen by its own name', () => {
  const content = "variant,bits,psnr_y\n'=1+1,1,30\nother,2,31\n";
  expect(values(read(content, content, {}, ['=1+1', 'other']).pairs[0].anchor)).toEqual([1, 30]);
});

test('inputs pair up by name, with or without an extension; merged cells fill down', () => {
  const anchor = 'codec,picture,bits,psnr_y\nhm,a,1,30\n,,2,31\nhm,b,3,32\nx265,a,9,39\n';
  const { pairs } = read(anchor, 'input,bits,psnr_y\nc.png,5,34\nset/A.png,4,33\n', {}, ['hm']);
  expect(pairs.map((pair) => [pair.input, values(pair.anchor), values(pair.test)])).toEqual([
    ['a', [1, 30, 2, 31], [4, 33]],
    ['b', [3, 32], []],
    ['c.png', [], [5, 34]],
  ]);
  expect(() => read(anchor)).toThrow('several variants (hm, x265). Choose with --anchor');
  expect(() => read(anchor, anchor, {}, ['hm', 'x264'])).toThrow('Did you mean "x265"?');
  expect(() => read(anchor, 'bits,psnr_y\n1,30\n', {}, ['hm'])).toThrow('no input in common');
});

test.each([
  ['', 'the file is empty'],
  ['bits,psnr_y\n', 'no points below the header'],
  ['bits,ssim\n1,2\n', 'no header row has a column "psnr_y" or "psnr". Found: bits, ssim'],
  ['bits,psnr_y,PSNR-Y\n1,2,3\n', 'two columns are called "psnr_y"'],
  ['title\nbits,psnr_y\n\n1,#DIV/0!\n', 'line 4: psnr_y "#DIV/0!" is not a number'],
  ['bits,psnr_y\n0x10,30\n', 'is not a number'],
  ['bits,psnr_y\n,30\n', 'line 2 has no bits'],
  ['bits,psnr_y\n1000,40,5\n', 'line 2 has 3 cells under 2 headings'],
  ['bits,psnr_y,psnr_u,psnr_v\n1000,40,5,,\n', 'line 2 has 5 cells under 4 headings'],
  ['bits,psnr_y\n1,30\n"2,31\n', 'line 3: a quote is not closed'],
  ['bits;psnr_y\n253.728;40\n', 'line 2: bits "253.728" may hold a decimal mark or a thousands separator'],
  ['bits;psnr_y\n253.728;40.5\n', 'may hold a decimal mark or a thousands separator'],
  ['kbps;psnr_y\n1,234;40.5\n', 'may hold a decimal mark or a thousands separator'],
])('%j is refused', (content, cause) => expect(() => read(content)).toThrow(cause));
