// The tables, the workbook and the files that go into a paper.
import { readdirSync, readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { comparison } from '../../core/cli/coding/bdrate.js';
import { paperFiles } from '../../core/report/paper-files.js';
import { writeResults } from '../../core/report/results-folder.js';
import { latexReport, markdownReport, terminalReport } from '../../core/report/text.js';
import { workbook } from '../../core/report/workbook.js';
import { result, summaryOf } from '../experiment/measured.js';
import { Project } from '../experiment/project.js';
import { classedSummary } from './classed.js';

test("JVET's table has the overall mean above the classes that stay out of it", () => {
  const summary = classedSummary('=a_b%');
  const [, table] = terminalReport(summary).split('=a_b% against the anchor, by class\n\n');
  expect(table.split('\n').map((line) => line.split(/ {2,}/))).toMatchObject([
    ['class', 'Y', 'U', 'V', 'EncT', 'DecT'],
    expect.anything(),
    ['Class B', '-15.00%', '-15.00%', '-15.00%', '200%', '100%'],
    ['Class C', '-3.00%', '-3.00%', '-3.00%', '25%', '100%'],
    ['Overall', '-11.00%', '-11.00%', '-11.00%', '100%', '100%'],
    ['Class D', '+50.00%', '+50.00%', '+50.00%', '900%', '100%'],
    [''],
    ['Overall is the mean over the inputs outside class D.'],
    [''],
  ]);
  expect(markdownReport(summary)).toMatch(/## \\=a\\_b% against the anchor, by class\n[^#]*\| Overall \| -11\.00% /);
  expect(latexReport(summary)).toMatch(
    /\\caption\{=a\\_b\\% against the anchor, by class\}[\s\S]*Overall & \$-\$11\.00\\% &/,
  );
});

test('the table says which input a mean lacks, and is absent without classes', () => {
  const holed = (input, qp) => (input === 'B/2' ? { error: 'boom' } : result(qp));
  expect(latexReport(summaryOf(['B/1', 'B/2'], { holed }))).toContain('Y is without B/2, for want of a BD-rate.');
  expect(terminalReport(summaryOf(['a'], { holed }))).not.toContain('by class');
});

test('the workbook holds figures as numbers and names as text', async () => {
  const parts = unzipSync(await workbook(classedSummary('=1+_x0041_<%')));
  const [sheets, strings, byClass, points] = [
    'workbook',
    'sharedStrings',
    'worksheets/sheet1',
    'worksheets/sheet4',
  ].map((name) => strFromU8(parts[`xl/${name}.xml`]));
  expect(sheets.match(/(?<=<sheet [^>]*name=")[^"]+/g)).toEqual(['By class', 'Verdict', 'By input', 'Points']);
  const texts = strings.match(/(?<=<t[^>]*>)[^<]+/g);
  const cell = (sheet, place) => {
    const [, attributes, value] = new RegExp(`<c r="${place}"([^>]*)><v>([^<]*)`).exec(sheet);
    return attributes.includes('t="s"') ? texts[value] : Number(value);
  };
  expect(['A5', 'B5', 'E3'].map((place) => cell(byClass, place))).toEqual([
    'Overall',
    expect.closeTo(-0.11, 9),
    expect.closeTo(2, 9),
  ]);
  expect(['A18', 'D18'].map((place) => cell(points, place))).toEqual(['=1+_x005F_x0041_&lt;%', 1_500_000]);
  expect(Object.values(parts).filter((part) => /<f[ >]/.test(strFromU8(part)))).toEqual([]);
});

const inRgb = (rate) => (input, qp) => {
  const point = result(qp, { rate: rate * (input === 'a' ? 1 : 3) });
  return { ...point, quality: { ...point.quality, psnr_rgb: point.quality.psnr_y - (input === 'a' ? 1 : 3) } };
};

test("CompressAI's files hold the mean curves and read back; files of an earlier run go, and the user's stay", async () => {
  const project = new Project({ 'out/plots/mine.svg': 'mine' });
  const write = (summary) => writeResults(project.path('out'), { summary, streams: new Map() }, {});
  const holed = (input, qp) => (input === 'b' && qp === 27 ? { error: 'boom' } : inRgb(1)(input, qp));
  await write(summaryOf(['a', 'b'], { anchor: inRgb(1), '../new': inRgb(0.9), holed }));
  expect(readdirSync(project.path('out/compressai')).sort()).toEqual(['anchor.json', 'new.json']);
  expect(JSON.parse(project.read('out/compressai/anchor.json')).results).toMatchObject({
    bpp: [2500, 5000, 10_000, 20_000],
    'psnr-rgb': [35.8, 38.8, 41.8, 44.8].map((value) => expect.closeTo(value, 6)),
  });
  const paths = ['anchor', 'new'].map((name) => project.path(`out/compressai/${name}.json`));
  expect(comparison(paths, { method: 'pchip' })).toMatchObject({ bdRate: expect.closeTo(-10, 6), meanCurves: true });
  expect(readFileSync(project.path('out/plots/mean-curves-rgb.svg'), 'utf8')).toContain('>RGB PSNR (dB)<');

  await write(summaryOf(['c'], {}));
  expect(readdirSync(project.path('out/plots')).sort()).toEqual(['curves-c.svg', 'mine.svg']);
  expect(readdirSync(project.path('out/compressai'))).toEqual([]);
});

test('every input gets a file name of its own, inside the folder', () => {
  const names = [...paperFiles(summaryOf(['../a b', 'A.b', '=%', 'Cup_64x64'], {})).keys()];
  expect(names).toEqual(['a-b', 'A-b-2', 'unnamed', 'Cup_64x64'].map((name) => `plots/curves-${name}.svg`));
});
