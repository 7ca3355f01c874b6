import { randomUUID } from 'node:crypto';
import { existsSync, lutimesSync, symlinkSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pruneAfterRun, pruneCache } from '../../core/experiment/cache/prune.js';
import { ResultCache } from '../../core/experiment/cache/results.js';
import { sha256 } from '../../core/experiment/hash.js';
import { DAY, entryPath } from '../../core/experiment/store.js';
import { isWindows } from '../cli/spawn.js';
import { Project } from './project.js';

const ago = (days: number) => new Date(Date.now() - days * DAY);
const NOTHING = { bytes: 0, days: 0 };

/** A cache of 1,000-byte entries, each named "SECTION DAYS" for its section and the days since its last use. */
function cacheOf(...names: string[]) {
  const project = new Project();
  const pathOf = (name: string) => entryPath('.intralab', name.split(' ')[0], sha256(name));
  const put = (path: string, days: number) => {
    project.write({ [path]: 'x'.repeat(1000) });
    utimesSync(project.path(path), ago(days), ago(days));
    return project.path(path);
  };
  for (const name of names) put(pathOf(name), Number(name.split(' ')[1]));
  const left = () => names.filter((name) => existsSync(project.path(pathOf(name))));
  return { project, cache: project.path('.intralab'), put, left };
}

test('stale entries go, then streams and pictures by their last use, and results last', () => {
  const { cache, left } = cacheOf('jobs 200', 'jobs 50', 'jobs 3', 'streams 9', 'frames 5', 'streams 2');
  pruneCache(cache, { bytes: 1e6, days: 180 });
  expect(left()).toEqual(['jobs 50', 'jobs 3', 'streams 9', 'frames 5', 'streams 2']);
  pruneCache(cache, { bytes: 3000, days: 180 });
  expect(left()).toEqual(['jobs 50', 'jobs 3', 'streams 2']);
  pruneCache(cache, { bytes: 1500, days: 180 });
  expect(left()).toEqual(['jobs 3']);
});

test("a user's files stay, and so does one that another run is writing", () => {
  const { cache, put } = cacheOf();
  const temporary = () => `${entryPath('.intralab', 'jobs', sha256(''))}.${randomUUID()}.tmp`;
  const theirs = ['jobs/ab/notes.txt', 'streams/clip.bin', 'slurm/mine/log'].map((name) =>
    put(`.intralab/${name}`, 999),
  );
  const [writing, leftOver] = [put(temporary(), 0), put(temporary(), 2)];
  pruneCache(cache, NOTHING);
  expect([...theirs, writing, leftOver].map(existsSync)).toEqual([true, true, true, true, false]);
});

test.skipIf(isWindows)('an open Slurm submission keeps its results and its folder (needs symbolic links)', () => {
  const { project, cache, put, left } = cacheOf('jobs 12', 'jobs 10.5', 'jobs 1', 'streams 1');
  const [open, closed] = [randomUUID(), randomUUID()];
  const logs = [open, closed].map((run) => put(`.intralab/slurm/${run}/round-1/0.log`, 10));
  for (const run of [open, closed]) utimesSync(project.path(`.intralab/slurm/${run}`), ago(10), ago(10));
  const link = project.path('.intralab/slurm/0123456789abcdef.open');
  symlinkSync(open, link);
  lutimesSync(link, ago(10), ago(10));
  pruneCache(cache, NOTHING);
  expect([left(), logs.map(existsSync)]).toEqual([
    ['jobs 10.5', 'jobs 1'],
    [true, false],
  ]);
  lutimesSync(link, ago(100), ago(100));
  pruneCache(cache, NOTHING);
  expect(left()).toEqual([]);
});

test('using a result renews it, and its stream', () => {
  const { cache } = cacheOf();
  const results = new ResultCache({ cache, measures: ['psnr', 'ssim'], repeat: 1 } as never);
  const [used, unused] = ['a', 'b'].map((name) => {
    const [job, streamHash] = [{ key: sha256(name) } as never, results.streams.write(Buffer.from(`${name}!`))];
    results.write(job, { quality: {}, repeat: 1, streamHash } as never);
    const paths = [sha256(name), `${sha256(name)}+ssim`].map((key) => entryPath(cache, 'jobs', key));
    for (const path of [...paths, entryPath(cache, 'streams', streamHash)]) utimesSync(path, ago(40), ago(40));
    return job;
  });
  results.finished(used);
  expect(pruneCache(cache, { bytes: 1e6, days: 30 })).toHaveLength(3);
  expect([used, unused].map((job) => Boolean(results.finished(job) && results.coded(job)))).toEqual([true, false]);
});

test('a run prunes once a day, by the saved limits, and spares its own results', async () => {
  const { project, cache, put, left } = cacheOf('jobs 0', 'jobs 5', 'jobs 40');
  const { stdout } = await project.cli('cache', 'prune', '--max-days', '30', '--max-size', '2.5k', '--save');
  expect(stdout).toMatch(/^Removed 1 kB[\s\S]*jobs +2 +2 kB[\s\S]*to 2\.5 kB, .* 30 days/);

  project.write({ 'e.json5': { inputs: ['pictures/a.y4m'], qps: [22, 37], inspector: false } });
  expect((await project.run('--jobs', '1')).stderr).toMatch(/Pruned .* from the cache/);
  expect(left()).toEqual(['jobs 0']);
  const stale = put(entryPath('.intralab', 'jobs', sha256('')), 999);
  pruneAfterRun(cache, Date.now());
  expect(existsSync(stale)).toBe(true);
});
