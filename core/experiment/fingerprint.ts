// Which files decide a job, and whether they are still what they were when it was planned.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { hashValue } from './hash.js';

/** Content hashes by absolute path. */
export type Fingerprint = Readonly<Record<string, string>>;

/** A file's times have a coarse grain, so one changed this recently could change again without a trace. */
const SETTLED_MILLISECONDS = 3000;

/** Text that changes whenever the file does, or undefined when the file is too new for that to hold. */
export function fileStamp(path: string): string | undefined {
  const { size, mtimeNs, ctimeNs, ctimeMs, ino } = statSync(path, { bigint: true });
  return Date.now() - Number(ctimeMs) < SETTLED_MILLISECONDS ? undefined : `${size} ${mtimeNs} ${ctimeNs} ${ino}`;
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

const known = new Map<string, { stamp: string; hash: string }>();
const buffer = Buffer.allocUnsafe(1 << 16);

export function hashFile(path: string): string {
  const stamp = fileStamp(path);
  const earlier = known.get(path);
  if (earlier && earlier.stamp === stamp) return earlier.hash;
  const content = createHash('sha256');
  const file = openSync(path, 'r');
  try {
    for (let count = readSync(file, buffer); count > 0; count = readSync(file, buffer)) {
      content.update(buffer.subarray(0, count));
    }
  } finally {
    closeSync(file);
  }
  const hash = content.digest('hex');
  if (stamp) known.set(path, { stamp, hash });
  return hash;
}

export function fingerprint(paths: Iterable<string>): Fingerprint {
  return Object.fromEntries([...paths].map((path) => [path, hashFile(path)]));
}

/** One hash of the contents, in order. Paths are left out, so that a project can move or be cloned. */
export function digest(files: Fingerprint): string {
  return hashValue(Object.values(files));
}

/** The files that are gone or different. */
export function changedFiles(files: Fingerprint): string[] {
  return Object.keys(files).filter((path) => !isFile(path) || hashFile(path) !== files[path]);
}

/** A hash of the value of each of these environment variables that is set. The values themselves may be secret. */
export function environmentPrint(names: readonly string[]): Fingerprint {
  const set = names.filter((name) => process.env[name] !== undefined).sort();
  return Object.fromEntries(set.map((name) => [name, hashValue(process.env[name])]));
}

export function changedVariables(environment: Fingerprint): string[] {
  const now = environmentPrint(Object.keys(environment));
  return Object.keys(environment).filter((name) => now[name] !== environment[name]);
}
