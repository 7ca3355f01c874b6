import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { prepare } from '../../dist/core/experiment/run.js';
import { Project } from '../experiment/project.js';
import { longTest } from '../support/long.js';

const QUICKSTART = fileURLToPath(new URL('../../experiments/quickstart.json5', import.meta.url));

// The pictures are nearly all of the file, so only the QPs that the inspector shows are coded. The rest add numbers.
longTest("the quick start's report is under 10 MB", async () => {
  const project = new Project({ 'e.json5': { extends: QUICKSTART } });
  const { inspector } = (await prepare(QUICKSTART, { cache: project.path('.intralab') })).design;
  const shown = ['--set', `qps=[${inspector.qps}]`, '--set', `inspector.qps=[${inspector.qps}]`];
  await project.run(...shown, '--set', 'anchor.effort=fast');

  const { variants, inputs } = project.summary();
  const [, frames] = /id="frame-data">([^<]*)/.exec(project.read('results/e/report.html'));
  expect(JSON.parse(frames)).toHaveLength(variants.length * inputs.length * inspector.qps.length);
  // Half the limit, which leaves room for the standard effort's other blocks.
  expect(statSync(project.path('results/e/report.html')).size).toBeLessThan(5e6);
});
