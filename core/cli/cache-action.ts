// What `intralab cache` does.
import { readLimits, saveLimits } from '../experiment/cache/limits.js';
import { listCache, pruneCache, SECTIONS, sizeText, totalBytes } from '../experiment/cache/prune.js';
import { DEFAULT_CACHE } from '../experiment/store.js';
import { toTerminal } from '../report/table.js';

export interface CacheFlags {
  readonly cache?: string;
  readonly maxSize?: number;
  readonly maxDays?: number;
  readonly save?: boolean;
}

export function showAction({ cache = DEFAULT_CACHE }: CacheFlags): void {
  const files = listCache(cache);
  const { bytes, days } = readLimits(cache);
  const rows = SECTIONS.map((name) => {
    const held = files.filter(({ section }) => section === name);
    return [name, String(held.length), sizeText(totalBytes(held))];
  });
  console.log(
    toTerminal({
      title: `${cache}: ${sizeText(totalBytes(files))}`,
      header: ['section', 'files', 'size'],
      numeric: [false, true, true],
      rows,
      notes: [`Runs prune it to ${sizeText(bytes)}, and remove what has not been used for ${days} days.`],
    }),
  );
}

export function pruneAction({ cache = DEFAULT_CACHE, maxSize, maxDays, save }: CacheFlags): void {
  const saved = readLimits(cache);
  const limits = { bytes: maxSize ?? saved.bytes, days: maxDays ?? saved.days };
  if (save) saveLimits(cache, limits);
  const removed = pruneCache(cache, limits);
  console.log(`Removed ${sizeText(totalBytes(removed))}.\n`);
  showAction({ cache });
}
