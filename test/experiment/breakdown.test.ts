// Why a tool gains: from the jobs to the summary and the CSV files.
import { existsSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { breakdownFiles } from '../../core/report/breakdown/csv.js';
import { result, summaryOf } from './measured.js';
import { Project } from './project.js';

const NEVER = `import { definePredictor } from 'intralab/plugin';
export default definePredictor({
  name: 'never', version: '1', description: 'for a test',
  create: () => ({ modes: [{ name: 'black' }], applies: () => false, predict() {} }),
});`;

const total = (rows, column) => rows.reduce((sum, row) => sum + Number(row[column]), 0);

test("a run's breakdowns add up to its streams, and idle tools are shown as such", async () => {
  const variants = {
    idle: { padder: 'neighbour', addPredictors: ['never'] },
    lines: { referenceLines: 'multi', addTransforms: ['mts'], sao: false },
  };
  const project = new Project({
    'never.mjs': NEVER,
    'e.json5': { inputs: ['pictures/*.y4m'], plugins: ['./never.mjs'], qps: [22, 37], inspector: false, variants },
  });
  const { stdout } = await project.run();
  const table = (name) => parse(project.read(`results/e/${name}.csv`), { columns: true });
  const [points, elements, blocks] = ['points', 'elements', 'blocks'].map(table);
  for (const variant of ['anchor', 'idle', 'lines']) {
    for (const qp of ['22', '37']) {
      const at = (rows, name = variant) => rows.filter((row) => row.variant === name && row.qp === qp);
      const sizes = at(blocks).filter(({ tool }) => tool === '(all)');
      const anchorBits = variant === 'anchor' ? 0 : total(at(points, 'anchor'), 'bits');
      for (const rows of [at(elements), sizes]) {
        expect([total(rows, 'bits'), total(rows, 'against_bits')]).toEqual([total(at(points), 'bits'), anchorBits]);
      }
      expect([total(sizes, 'luma_area'), total(sizes, 'chroma_area')]).toEqual([2 * 48 * 32, 2 * 48 * 32]);
    }
  }
  const { tools } = project.summary();
  const shareOf = (variant, tool) => tools.find((one) => one.variant === variant && one.tool === tool);
  const lines = blocks.filter(({ tool }) => tool === 'multi');
  expect(total(lines, 'luma_area')).toBeGreaterThan(0);
  expect(total(lines, 'luma_area') / (4 * 48 * 32)).toBe(shareOf('lines', 'multi').lumaArea);
  expect(total(lines, 'against_luma_area')).toBe(0);

  expect(stdout).toContain('idle: the same bits and quality at every point.');
  for (const share of [shareOf('idle', 'neighbour'), shareOf('idle', 'never'), shareOf('lines', 'sao')]) {
    expect(share).toMatchObject({ lumaArea: 0, chromaArea: 0, bits: 0 });
  }
  for (const tool of ['hevc', 'substitute', 'single']) expect(shareOf('anchor', tool)).toBeUndefined();
  const listed = [...project.read('results/e/summary.md').matchAll(/^\| anchor +\| (\S+) +\| +[\d.]+% /gm)];
  expect(listed.map(([, tool]) => tool)).toEqual(['angular', 'dc', 'planar', 'sao']);
  expect(shareOf('anchor', 'states').lumaArea).toBe(1);

  project.write({ 'e.json5': { inputs: ['pictures/a.y4m'], anchor: { import: { csv: 'a.csv' } } } });
  project.write({ 'a.csv': 'input,qp,bits,psnr_y\na,22,900,40\na,37,300,30\n' });
  await project.run();
  expect(existsSync(project.path('results/e/elements.csv'))).toBe(false);
});

test('a QP with a failed job has no breakdown, since it would be over other inputs than its reference', () => {
  const measured = (qp, bits) => result(qp, { breakdown: { elements: { splits: bits }, uses: {} } });
  const summary = summaryOf(['a', 'b'], {
    anchor: (input, qp) => (input === 'a' && qp === 22 ? { error: 'no' } : measured(qp, 1)),
    '=x': (input, qp) => (input === 'b' && qp > 27 ? { error: 'no' } : measured(qp, 2.5)),
  });
  const [[, lines]] = breakdownFiles(summary);
  expect([...lines].slice(4)).toEqual(["'=x,anchor,22,splits,5,\n", "'=x,anchor,27,splits,5,2\n"]);
});
