import { existsSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { clip, Project, padder } from '../experiment/project.js';
import { longTest } from '../support/long.js';

function encoding(before: string) {
  const project = new Project({
    'clip.y4m': clip({ frames: 6 }),
    'mine.ts': padder('mine', { before }),
    'codec.json5': { padder: 'mine' },
  });
  const flags = ['--qp', '30', '--frames', '5', '--codec', 'codec.json5', '--plugin', './mine.ts', '--json'];
  const encode = (jobs: string) =>
    project.cli('encode', 'clip.y4m', '-o', `${jobs}.bin`, '--recon', `${jobs}.y4m`, '--jobs', jobs, ...flags);
  return { project, encode };
}

longTest('encode --jobs shares the frames among threads, and gives the same bytes', async () => {
  const before = "this.said ??= console.error('thread', require('node:worker_threads').threadId) ?? true;";
  const { project, encode } = encoding(before);
  const one = await encode('1');
  project.apart();
  const two = await encode('2');
  expect(JSON.parse(two.stdout)).toEqual({ ...JSON.parse(one.stdout), frames: 5 });
  for (const kind of ['bin', 'y4m'])
    expect(readFileSync(project.path(`2.${kind}`))).toEqual(readFileSync(project.path(`1.${kind}`)));
  expect([...new Set(two.stderr.match(/thread \d/g))].sort()).toEqual(['thread 1', 'thread 2']);
});

longTest.each([
  ["throw new RangeError('oops');", /RangeError.*oops[\s\S]*mine\.ts/],
  ['process.exit(0);', /must not call process\.exit/],
])('a plugin that runs "%s" in a thread fails the command', async (before, stderr) => {
  const { project, encode } = encoding(before);
  project.apart();
  expect(await encode('2')).toMatchObject({ code: 1, stderr: expect.stringMatching(stderr) });
  expect(existsSync(project.path('2.bin'))).toBe(false);
});
