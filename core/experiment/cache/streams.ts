import { readFileSync } from 'node:fs';
import { sha256 } from '../hash.js';
import { entryPath, markUsed, prepareCache, writeAtomically } from '../store.js';

/** The jobs' whole streams, by the hash of their bytes. With one, a new metric costs a decode and not an encode. */
export class StreamStore {
  constructor(private readonly cache: string) {}

  /** Gives the hash, or undefined if there was no room: a job's result does not depend on it. */
  write(stream: Uint8Array): string | undefined {
    const hash = sha256(stream);
    try {
      prepareCache(this.cache);
      writeAtomically(this.path(hash), stream);
      return hash;
    } catch {
      return undefined;
    }
  }

  /** A missing or damaged stream reads as undefined. */
  read(hash: string): Buffer | undefined {
    try {
      const stream = readFileSync(this.path(hash));
      return sha256(stream) === hash ? stream : undefined;
    } catch {
      return undefined;
    }
  }

  /** Tells whether the stream is there, and counts that as a use of it. */
  touch(hash: string): boolean {
    return markUsed(this.path(hash)) !== 'missing';
  }

  private path(hash: string): string {
    return entryPath(this.cache, 'streams', hash);
  }
}
