import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileError } from '../picture/file-error.js';
import { sha256 } from './hash.js';

export const DEFAULT_CACHE = '.intralab';
export const DAY = 86_400_000;

/** Given as a string, the encoding makes Node build an object of options for each of many small files. */
const UTF8 = { encoding: 'utf8' } as const;

/** Readers see the old file or the new one, whenever the writer is stopped and however many writers there are. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw fileError(path, error);
  }
}

export function entryPath(cache: string, section: string, key: string): string {
  return `${cache}/${section}/${key.slice(0, 2)}/${key.slice(2)}`;
}

/** Pruning goes by a file's date, so a use renews that: once a day at most, to spare a shared disk. */
export function markUsed(path: string): 'missing' | 'recent' | 'renewed' {
  try {
    const stat = statSync(path, { throwIfNoEntry: false });
    if (!stat) return 'missing';
    if (Date.now() - stat.mtimeMs < DAY) return 'recent';
    utimesSync(path, new Date(), new Date());
    return 'renewed';
  } catch {
    // A cache that is read-only, or another user's, can still be read.
    return 'recent';
  }
}

/** JSON values by hash, one file each, which needs no locks even on a shared file system. */
export class Store<Value> {
  private readonly root: string;
  private prepared = false;

  constructor(
    cache: string,
    private readonly section: string,
  ) {
    this.root = resolve(cache);
  }

  /** A missing or damaged entry reads as undefined. `onRenewed` can renew what belongs with the entry. */
  read(key: string, onRenewed?: (value: Value) => void): Value | undefined {
    const path = this.path(key);
    const mark = markUsed(path);
    if (mark === 'missing') return undefined;
    let text: string;
    try {
      text = readFileSync(path, UTF8);
    } catch {
      return undefined;
    }
    const body = text.slice(65);
    if (text.slice(0, 64) !== sha256(key + body)) return undefined;
    const value = JSON.parse(body);
    if (mark === 'renewed') onRenewed?.(value);
    return value;
  }

  /** The checksum on the first line also covers the key, so an entry under a wrong name counts as damaged. */
  write(key: string, value: Value): void {
    if (!this.prepared) prepareCache(this.root);
    this.prepared = true;
    const body = JSON.stringify(value);
    writeAtomically(this.path(key), `${sha256(key + body)}\n${body}`);
  }

  private path(key: string): string {
    return entryPath(this.root, this.section, key);
  }
}

/** A cache folder that we create keeps itself out of the user's repository. */
export function prepareCache(cache: string): void {
  if (!existsSync(cache)) writeAtomically(join(cache, '.gitignore'), '*\n');
}
