// How many workers can run at full speed. In a container, that may be far fewer than the cores that Node sees.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** Gives a file's text, or '' if it cannot be read. */
type Reader = (path: string) => string;

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The mount table writes a space or a backslash in a path as three octal digits. */
const mountPath = (field: string) => field.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(+`0o${code}`));

/** The folders of this process's CPU cgroup and of all its visible parents, as cgroups(7) and proc(5) place them. */
function cgroupFolders(read: Reader): string[] {
  const groups = [...read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)];
  const mounts = read('/proc/self/mountinfo').matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)$/gm);
  return [...mounts].flatMap(([, root, mountPoint, type, options]) => {
    // Version 2 has one hierarchy, which lists no controllers.
    const controller = type === 'cgroup2' ? '' : 'cpu';
    const group = groups.find(([, controllers]) => controllers.split(',').includes(controller));
    if (!group || (controller && !options.split(',').includes(controller))) return [];
    const steps = posix.relative(mountPath(root), group[2]).split('/').filter(Boolean);
    const depth = steps[0] === '..' ? 0 : steps.length;
    return Array.from({ length: depth + 1 }, (_, i) => posix.join(mountPath(mountPoint), ...steps.slice(0, i)));
  });
}

/** In cores. A cgroup without a limit gives "max" in version 2, and -1 in version 1. */
function quotaOf(folder: string, read: Reader): number {
  const text =
    read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
  const [quota, period] = text.trim().split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** A part of a core gets no worker of its own, since all of them would then be held up. */
export function usableCores(cores = availableParallelism(), read: Reader = readIfThere): number {
  const quotas = cgroupFolders(read).map((folder) => quotaOf(folder, read));
  return Math.max(1, Math.floor(Math.min(cores, ...quotas)));
}
