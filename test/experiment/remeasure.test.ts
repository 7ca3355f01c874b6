import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listCache } from '../../core/experiment/cache/prune.js';
import { runExperiment } from '../../dist/core/run.js';
import { outcomeOf, Project } from './project.js';

test('a new metric, or a new picture for the inspector, comes from the kept stream', async () => {
  const project = new Project({ 'e.json5': { inputs: ['pictures/a.y4m'], qps: [30], inspector: false } });
  const run = (set: string[], cache = 'cache') =>
    runExperiment(project.path('e.json5'), { set, cache: project.path(cache), jobs: 1 });
  const more = ['metrics=["ssim"]', 'inspector=true'];
  const first = await run([]);
  const second = await run(more);
  // Times to the nanosecond are equal only if nothing was coded again.
  expect(second.points[0].encode).toEqual(first.points[0].encode);
  expect(second.points[0].quality.ssim).toBeGreaterThan(0.5);
  expect(second.streams).toHaveLength(1);
  expect((await run([])).points).toEqual(first.points);

  // With its stream damaged, the job is coded again, which shows that the figures above are those of a plain run.
  for (const { section, path } of listCache(project.path('cache'))) {
    if (section === 'streams' || path.endsWith('+ssim')) writeFileSync(path, 'damaged');
  }
  const third = await run(more);
  expect(third.points[0].encode).not.toEqual(first.points[0].encode);
  expect(outcomeOf(third)).toEqual(outcomeOf(second));
});

test("a run keeps no more streams than the cache's limit allows", async () => {
  const project = new Project({
    'e.json5': { inputs: ['pictures/a.y4m'], qps: [30], inspector: false },
    'cache/pruning/limits.json': { bytes: 100, days: 1 },
    'cache/pruning/last': '',
  });
  await runExperiment(project.path('e.json5'), { cache: project.path('cache') });
  expect(listCache(project.path('cache')).map(({ section }) => section)).toEqual(['jobs']);
});
