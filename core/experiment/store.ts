import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileError } from '../picture/file-error.js';
import { sha256 } from './hash.js';

export const DEFAULT_CACHE = '.intralab';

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

/** JSON values by hash, one file each, which needs no locks even on a shared file system. */
export class Store<Value> {
  private readonly root: string;
  private prepared = false;
  private lastWasHit = false;

  constructor(
    cache: string,
    private readonly section: string,
  ) {
    this.root = resolve(cache);
  }

  /** A missing or damaged entry reads as undefined. */
  read(key: string): Value | undefined {
    const path = this.path(key);
    let text: string;
    try {
      // Hits and misses come in runs. Asking first halves the speed of a hit, and catching a miss costs more still.
      if (!this.lastWasHit && !existsSync(path)) return undefined;
      text = readFileSync(path, UTF8);
      this.lastWasHit = true;
    } catch {
      this.lastWasHit = false;
      return undefined;
    }
    const body = text.slice(65);
    return text.slice(0, 64) === sha256(key + body) ? JSON.parse(body) : undefined;
  }

  /** The checksum on the first line also covers the key, so an entry under a wrong name counts as damaged. */
  write(key: string, value: Value): void {
    if (!this.prepared) prepareCache(this.root);
    this.prepared = true;
    const body = JSON.stringify(value);
    writeAtomically(this.path(key), `${sha256(key + body)}\n${body}`);
  }

  private path(key: string): string {
    return `${this.root}/${this.section}/${key.slice(0, 2)}/${key.slice(2)}`;
  }
}

/** A cache folder that we create keeps itself out of the user's repository. */
export function prepareCache(cache: string): void {
  if (!existsSync(cache)) writeAtomically(join(cache, '.gitignore'), '*\n');
}
