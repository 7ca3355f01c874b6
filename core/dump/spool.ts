import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../picture/file-error.js';

/** Where some bytes lie in a spool. */
export type Extent = readonly [offset: number, length: number];

/** Bytes that wait on disk. The file has no name, so nothing is left behind even if the process is killed. */
export class Spool {
  private readonly file: number;
  private length = 0;

  constructor(private readonly folder: string) {
    const path = join(folder, `.intralab-${randomBytes(6).toString('hex')}.partial`);
    this.file = this.named(() => openSync(path, 'wx+'));
    rmSync(path);
  }

  write(bytes: Uint8Array): Extent {
    this.named(() => writeFileSync(this.file, bytes));
    this.length += bytes.length;
    return [this.length - bytes.length, bytes.length];
  }

  read([offset, length]: Extent): Uint8Array {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(this.file, bytes, 0, length, offset) < length) throw new Error('a temporary file was cut short');
    return bytes;
  }

  close(): void {
    closeSync(this.file);
  }

  private named<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw fileError(this.folder, error);
    }
  }
}
