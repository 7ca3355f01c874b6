import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FEW_WORKERS, outcomeOf, Project, padder } from '../experiment/project.js';
import { longTest } from '../support/long.js';

const EXPERIMENT = { inputs: ['pictures/*.y4m'], plugins: ['./mine.ts'], variants: { mine: { padder: 'mine' } } };

/** Runs one shard in a project of its own, as another machine would, and copies its folder to `home`. */
async function runShard(home: Project, shard: string, folder: string, source = padder('mine')) {
  const away = new Project({ 'e.json5': EXPERIMENT, 'mine.ts': source });
  const { code } = await away.cli('run', 'e.json5', '--shard', shard, '--out', 'part', ...FEW_WORKERS);
  cpSync(away.path('part'), home.path(folder), { recursive: true });
  expect(home.read(`${folder}/shard.json`)).not.toContain(away.root);
  return code;
}

test('two shards merge to the results of a local run', async () => {
  const project = new Project({ 'e.json5': { inputs: ['pictures/*.y4m'], variants: { fixed: { padder: 'fixed' } } } });
  for (const index of [1, 2]) await project.run('--shard', `${index}/2`, '--out', `s${index}`, '--cache', `c${index}`);
  await project.run();
  expect(await project.cli('merge', 's2', 's1', '--out', 'merged')).toMatchObject({ code: 0 });
  expect(outcomeOf(project.summary('merged'))).toEqual(outcomeOf(project.summary()));
});

longTest(
  'shards from separate disks merge to the results of a local run, and a wrong set of them is refused',
  async () => {
    const project = new Project({ 'e.json5': EXPERIMENT, 'mine.ts': padder('mine') });
    await project.run();
    for (const index of [1, 2, 3]) await runShard(project, `${index}/3`, `s${index}`);
    expect(await project.cli('merge', 's3', 's1', 's2', '--out', 'merged')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/mine cannot be shown: .*--plugin/),
    });
    expect(await project.cli('report', 'merged', '--plugin', './mine.ts')).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining('cannot be shown'),
    });
    const whole = project.read('merged/report.html');
    rmSync(project.path('merged/streams'), { recursive: true });
    expect(await project.cli('report', 'merged')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/its stream is missing[\s\S]*report\.html stays as it was/),
    });
    expect(project.read('merged/report.html')).toBe(whole);
    expect(outcomeOf(project.summary('merged'))).toEqual(outcomeOf(project.summary()));
    // Each anchor job ran beside its variant's, so the times need no caveat.
    expect(project.summary('merged').comparisons[0].timeCaveat).toBeUndefined();

    await runShard(project, '3/3', 'edited', padder('mine', { value: '3' }));
    await project.run('--shard', '1/2', '--out', 'half');
    project.write({ 'damaged/shard.json': project.read('s3/shard.json').replace('"bits":', '"bits":1') });
    const refusals = {
      s2: 's2: shard 2/3 is also in s2',
      edited: 'they differ in the variants, their QPs or their plugins',
      half: 'half: one of 2 shards, but s1 is one of 3',
      damaged: 'the file is damaged',
      pictures: 'there is no shard.json here',
      '': '1 of 3 shards are missing: 3',
    };
    for (const [third, message] of Object.entries(refusals)) {
      const result = await project.cli('merge', 's1', 's2', ...(third ? [third] : []), '--out', 'refused');
      expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    }
  },
);

longTest("a shard's failures reach the merged table", async () => {
  const project = new Project();
  expect(await runShard(project, '1/1', 's', padder('mine', { before: "throw new Error('oops');" }))).toBe(1);
  expect(await project.cli('merge', 's', '--out', 'merged')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('oops'),
  });
});
