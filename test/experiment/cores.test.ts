import { expect, test } from 'vitest';
import { usableCores } from '../../core/experiment/jobs/cores.js';

const V2 = '30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n';
const v1 = (root: string, folder = '/cg/cpu,cpuacct') =>
  `31 25 0:27 ${root} /cg/cpuset rw - cgroup cgroup rw,cpuset\n32 25 0:28 ${root} ${folder} rw - cgroup cgroup rw,cpu,cpuacct\n`;
const v1Quota = (folder: string, quota: number) => ({
  [`${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${folder}/cpu.cfs_period_us`]: '100000\n',
});
const DOCKER = '4:cpuset:/other\n3:cpu,cpuacct:/docker/ab\n0::/\n';

test.each([
  ['no cgroups', '', '', {}, 16],
  ['version 2 without a limit', V2, '0::/\n', { '/sys/fs/cgroup/cpu.max': 'max 100000\n' }, 16],
  ['version 2 in a container', V2, '0::/\n', { '/sys/fs/cgroup/cpu.max': '200000 50000\n' }, 4],
  ['a part of a core', V2, '0::/\n', { '/sys/fs/cgroup/cpu.max': '250000 100000\n' }, 2],
  ['less than one core', V2, '0::/\n', { '/sys/fs/cgroup/cpu.max': '50000 100000\n' }, 1],
  ['more than there are cores', V2, '0::/\n', { '/sys/fs/cgroup/cpu.max': '6400000 100000\n' }, 16],
  [
    'a tighter limit on a parent',
    V2,
    '0::/pods/one\n',
    { '/sys/fs/cgroup/pods/cpu.max': '300000 100000\n', '/sys/fs/cgroup/pods/one/cpu.max': '800000 100000\n' },
    3,
  ],
  ['version 1 without a limit', v1('/'), DOCKER, v1Quota('/cg/cpu,cpuacct/docker/ab', -1), 16],
  ['version 1 on the host', v1('/') + V2, DOCKER, v1Quota('/cg/cpu,cpuacct/docker/ab', 500000), 5],
  ['version 1 in a container', v1('/docker/ab'), DOCKER, v1Quota('/cg/cpu,cpuacct', 200000), 2],
  ['a mount point with a space', v1('/docker/ab', '/my\\040cg'), DOCKER, v1Quota('/my cg', 200000), 2],
])('workers on 16 cores with %s', (_, mounts, groups, limits, expected) => {
  const files = { '/proc/self/mountinfo': mounts, '/proc/self/cgroup': groups, ...limits };
  expect(usableCores(16, (path) => files[path] ?? '')).toBe(expected);
});
