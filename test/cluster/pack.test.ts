import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseShard } from '../../core/experiment/shard.js';
import { sbatchArguments } from '../../core/experiment/slurm/arguments.js';
import { packTasks } from '../../core/experiment/slurm/pack.js';

/** A job's `frames` stands for its seconds. */
const groupsOf = (seconds: number[][]) =>
  seconds.map((group, input) =>
    group.map((frames, variant) => ({
      key: `${input} ${variant}`,
      variant: `${variant}`,
      input: `${input}`,
      qp: 0,
      firstFrame: 0,
      frames,
      keepStream: false,
    })),
  );
const pack = (seconds: number[][], taskSeconds: number, maxTasks: number) =>
  packTasks(groupsOf(seconds), (job) => job.frames, taskSeconds, maxTasks);

test('tasks have the wanted length, or are longer where the array is too small', () => {
  const groups = Array.from({ length: 100 }, () => [10, 20]);
  expect(pack(groups, 300, 1000).map((task) => task.length)).toEqual(Array(10).fill(20));
  expect(pack(groups, 300, 4).map((task) => task.length)).toEqual(Array(4).fill(50));
});

test('a group stays on one node, unless it is many tasks long', () => {
  expect(pack([Array(5).fill(100)], 100, 1000)).toHaveLength(1);
  expect(pack([Array(50).fill(100)], 100, 1000)).toHaveLength(50);
});

test('every job is in one task, within the limit', () => {
  const group = fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 });
  const property = fc.property(
    fc.array(group, { minLength: 1 }),
    fc.integer({ min: 1, max: 2000 }),
    fc.integer({ min: 1, max: 20 }),
    (seconds, length, limit) => {
      const tasks = pack(seconds, length, limit);
      expect(tasks.flat()).toEqual(groupsOf(seconds).flat());
      expect(tasks.length).toBeLessThanOrEqual(limit);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('settings become flags of sbatch', () => {
  const settings = {
    partition: 'long',
    account: 'lab',
    time: '1:00:00',
    memory: 900,
    concurrency: 7,
    args: ['--qos=low'],
  };
  expect(sbatchArguments('n', 10, settings)).toEqual(
    expect.arrayContaining([
      '--partition=long',
      '--account=lab',
      '--time=1:00:00',
      '--mem=900',
      '--array=0-9%7',
      '--qos=low',
    ]),
  );
});

test.each(['0/4', '5/4', '1', '1/0', 'a/b', '1.5/2'])('%s is no shard', (text) => {
  expect(() => parseShard(text)).toThrow('I from 1 to N');
});
