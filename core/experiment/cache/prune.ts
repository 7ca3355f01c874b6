// Keeps the cache within its limits. It takes no lock: to a run, an entry that goes is only one more miss.
import { lstatSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DAY, writeAtomically } from '../store.js';
import { type CacheLimits, readLimits } from './limits.js';

/** Streams and the inspector's frames are large, and no result depends on them, so they go first. */
const BULKY_SECTIONS = ['streams', 'frames'];
export const SECTIONS = ['jobs', 'inputs', ...BULKY_SECTIONS];

// `--cache` may name a folder that has other things in it, so only names that we make are ever removed.
const BUCKET_NAME = /^[0-9a-f]{2}$/;
const ENTRY_NAME = /^[0-9a-f]{62}(\+[a-z0-9-]+)*(\.[0-9a-f-]{36}\.tmp)?$/;
const SUBMISSION_NAME = /^[0-9a-f-]{36}$/;

/** A Slurm submission that nobody has picked up for this long no longer holds its results in the cache. */
const ABANDONED_MILLISECONDS = 90 * DAY;

export interface CacheFile {
  readonly section: string;
  readonly path: string;
  readonly bytes: number;
  readonly usedAt: number;
}

function namesIn(folder: string, pattern: RegExp): string[] {
  try {
    return readdirSync(folder).filter((name) => pattern.test(name));
  } catch {
    return [];
  }
}

const statOf = (path: string) => lstatSync(path, { throwIfNoEntry: false });

export function listCache(cache: string): CacheFile[] {
  return SECTIONS.flatMap((section) =>
    namesIn(join(cache, section), BUCKET_NAME).flatMap((bucket) =>
      namesIn(join(cache, section, bucket), ENTRY_NAME).flatMap((name) => {
        const path = join(cache, section, bucket, name);
        const stat = statOf(path);
        return stat?.isFile() ? { section, path, bytes: stat.size, usedAt: stat.mtimeMs } : [];
      }),
    ),
  );
}

export const totalBytes = (files: readonly CacheFile[]): number => files.reduce((sum, { bytes }) => sum + bytes, 0);

/** The Slurm submissions whose results have not been collected, each with its run and the time when it began. */
function openSubmissions(folder: string): { run: string; since: number }[] {
  return namesIn(folder, /^[0-9a-f]{16}\.open$/).flatMap((name) => {
    try {
      return { run: readlinkSync(join(folder, name)), since: lstatSync(join(folder, name)).mtimeMs };
    } catch {
      return [];
    }
  });
}

/** False if the file has been used since it was listed, or is not ours to remove. */
function remove({ path, usedAt }: CacheFile): boolean {
  try {
    if (statOf(path)?.mtimeMs !== usedAt) return false;
    rmSync(path);
    return true;
  } catch {
    return false;
  }
}

/**
 * Removes what has not been used within the limit of days, and then the least recently used until the rest fits.
 * Job results that were used after `spareSince` stay. Gives the files that went.
 */
export function pruneCache(cache: string, limits: CacheLimits, spareSince = Infinity): CacheFile[] {
  const now = Date.now();
  const files = listCache(cache);
  const slurm = join(cache, 'slurm');
  const submissions = namesIn(slurm, SUBMISSION_NAME);
  const open = openSubmissions(slurm);
  const awaited = open.map(({ since }) => since).filter((since) => now - since < ABANDONED_MILLISECONDS);
  // A use is recorded only once a day, so the mark of an entry that is needed may be that much older.
  const neededSince = Math.min(spareSince, ...awaited) - DAY;
  const isNeeded = ({ section, path, usedAt }: CacheFile) =>
    path.endsWith('.tmp') ? now - usedAt < DAY : section === 'jobs' && usedAt >= neededSince;
  const isStale = (usedAt: number) => now - usedAt >= limits.days * DAY;
  const rank = ({ section, path, usedAt }: CacheFile) =>
    isStale(usedAt) || path.endsWith('.tmp') ? 0 : BULKY_SECTIONS.includes(section) ? 1 : 2;

  let bytes = totalBytes(files);
  const removed: CacheFile[] = [];
  for (const file of files.filter((one) => !isNeeded(one)).sort((a, b) => rank(a) - rank(b) || a.usedAt - b.usedAt)) {
    if (rank(file) > 0 && bytes <= limits.bytes) break;
    if (!remove(file)) continue;
    bytes -= file.bytes;
    removed.push(file);
  }
  for (const run of submissions.filter((name) => !open.some((one) => one.run === name))) {
    if (isStale(statOf(join(slurm, run))?.mtimeMs ?? now)) rmSync(join(slurm, run), { recursive: true, force: true });
  }
  return removed;
}

export function sizeText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** For the end of a run. It looks at most once a day, spares the run's own results, and never fails the run. */
export function pruneAfterRun(cache: string, startedAt: number, onMessage?: (message: string) => void): void {
  const stamp = join(cache, 'pruning', 'last');
  try {
    if (!statOf(cache) || Date.now() - (statOf(stamp)?.mtimeMs ?? 0) < DAY) return;
    writeAtomically(stamp, '');
    const removed = pruneCache(cache, readLimits(cache), startedAt);
    if (removed.length > 0)
      onMessage?.(`Pruned ${sizeText(totalBytes(removed))} from the cache; see "intralab cache".`);
  } catch (error) {
    onMessage?.(`The cache was not pruned: ${(error as Error).message}`);
  }
}
