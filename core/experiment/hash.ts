import crypto, { createHash } from 'node:crypto';
import type { SourcePicture } from '../picture/colour.js';
import type { Picture } from '../picture/picture.js';

export function sha256(data: string | Uint8Array): string {
  // The one-call form, from Node 20.12, is twice as fast on short texts, and a large plan hashes millions of them.
  return crypto.hash?.('sha256', data) ?? createHash('sha256').update(data).digest('hex');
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

/** Two RGB pictures may convert to the same samples, and yet differ in their RGB quality. */
export function hashOriginal({ original }: SourcePicture): string | undefined {
  if (!original) return undefined;
  const { channels, max, samples } = original.raster;
  return createHash('sha256').update(`${channels} ${max} `).update(samples).digest('hex');
}
