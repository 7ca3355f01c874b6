// Reads every frame that will be coded, which both checks it and gives the hash that its jobs are kept by.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { fileError } from '../../picture/file-error.js';
import type { VideoFormat } from '../../picture/picture.js';
import { noFramesLeft } from '../../picture/sequence.js';
import { openSource } from '../../picture/source.js';
import { digest, fileStamp, fingerprint } from '../fingerprint.js';
import { hashOriginal, hashPicture, hashValue } from '../hash.js';
import { frameIndex } from '../jobs/job.js';
import { Store } from '../store.js';
import { dependencies } from './imports.js';
import type { InputFile } from './input-files.js';

interface Probe {
  readonly format: VideoFormat;
  readonly notices: string[];
  /** Of the frames to be coded. */
  readonly frameHashes: string[];
  /** Of their RGB originals; none for a file of YCbCr. */
  readonly rgbHashes: string[];
}

export interface Input extends Omit<InputFile, 'notices'>, Probe {}

export async function probe(file: InputFile): Promise<Probe> {
  const source = await openSource(file.path, file.options);
  try {
    const available = Math.ceil((source.frameCount - file.frameSkip) / file.frameStep);
    if (available < 1) throw noFramesLeft(file.path, file.frameSkip, source.frameCount);
    const frameHashes: string[] = [];
    const rgbHashes: string[] = [];
    for (let i = 0; i < Math.min(available, file.frames ?? available); i++) {
      const picture = await source.read(frameIndex(file, i));
      frameHashes.push(hashPicture(picture));
      const rgbHash = hashOriginal(picture);
      if (rgbHash) rgbHashes.push(rgbHash);
    }
    const notices = [...source.notices];
    if ((source.frameCount > 1 || source.kind === 'raw') && file.frames && file.frames > available) {
      notices.push(`only ${available} of the ${file.frames} frames asked for exist`);
    }
    return { format: source.format, notices, frameHashes, rgbHashes };
  } finally {
    await source.close();
  }
}

/** A file that has not been touched since it was last read is not read again. */
export async function probeInputs(files: readonly InputFile[], cache: string, fresh: boolean): Promise<Input[]> {
  const store = new Store<Probe>(cache, 'inputs');
  const ourReaders = digest(fingerprint(dependencies([fileURLToPath(import.meta.url)], true)));
  const readers = [ourReaders, fileStamp(createRequire(import.meta.url).resolve('sharp'))];
  const inputs: Input[] = [];
  for (const file of files) {
    try {
      const stamp = fileStamp(file.path);
      const key = hashValue([readers, file.path, stamp, file.options, file.frames, file.frameSkip, file.frameStep]);
      let found = stamp && !fresh ? store.read(key) : undefined;
      if (!found) {
        found = await probe(file);
        if (stamp) store.write(key, found);
      }
      inputs.push({ ...file, ...found, notices: [...file.notices, ...found.notices] });
    } catch (error) {
      throw fileError(file.path, error);
    }
  }
  return inputs;
}
