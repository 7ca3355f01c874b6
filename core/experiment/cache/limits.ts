import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../errors.js';
import { isFile } from '../fingerprint.js';
import { prepareCache, writeAtomically } from '../store.js';

const limitsSchema = z.object({
  bytes: z.number().min(0),
  /** Since an entry was last used. */
  days: z.number().min(0),
});

export type CacheLimits = z.output<typeof limitsSchema>;

/** The days are enough for a paper to come back from review. */
const DEFAULT_LIMITS: CacheLimits = { bytes: 5e9, days: 180 };

const limitsFile = (cache: string) => join(cache, 'pruning', 'limits.json');

/** Damaged limits are refused, since the defaults might remove what the user meant to keep. */
export function readLimits(cache: string): CacheLimits {
  const path = limitsFile(cache);
  if (!isFile(path)) return DEFAULT_LIMITS;
  try {
    return limitsSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    throw new InputError(`${path}: the file is damaged or cannot be read; delete it to have the default limits`);
  }
}

export function saveLimits(cache: string, limits: CacheLimits): void {
  prepareCache(cache);
  writeAtomically(limitsFile(cache), JSON.stringify(limits));
}
