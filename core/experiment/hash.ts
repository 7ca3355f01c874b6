import { createHash } from 'node:crypto';
import type { Picture } from '../picture/picture.js';

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** A hash of JSON data. The order of keys counts: at worst that repeats a job, and it never confuses two. */
export function hashValue(value: unknown): string {
  return sha256(JSON.stringify(value));
}

export function hashPicture({ planes }: Picture): string {
  const hash = createHash('sha256');
  for (const { samples } of planes) hash.update(samples);
  return hash.digest('hex');
}
