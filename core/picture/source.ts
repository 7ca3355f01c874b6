/** Random access to the pictures of a file, one frame in memory at a time. */
import { type FileHandle, open, stat } from 'node:fs/promises';
import { InputError } from '../errors.js';
import type { SourcePicture } from './colour.js';
import { fileError } from './file-error.js';
import { type FileKind, identify } from './identify.js';
import { MAX_IMAGE_BYTES, readImage } from './image.js';
import type { SourceOptions } from './options.js';
import type { VideoFormat } from './picture.js';
import { describeVideo, type Video } from './video.js';
import { frameLineLength, MAX_LINE_BYTES } from './y4m.js';

export { type SourceOptions, sourceOptionsSchema } from './options.js';

export interface PictureSource {
  readonly kind: FileKind;
  /** The format of the pictures that `read` returns, after any conversion. */
  readonly format: VideoFormat;
  readonly frameCount: number;
  /** What was converted or left out, as phrases to show after the file's name. */
  readonly notices: string[];
  /** A fresh copy of the frame at `index`, counted from 0. */
  read(index: number): Promise<SourcePicture>;
  close(): Promise<void>;
}

/** Opens Y4M, raw YUV or an image. The file's structure and its first picture are checked before this returns. */
export async function openSource(path: string, options: SourceOptions = {}): Promise<PictureSource> {
  let file: FileHandle | undefined;
  try {
    const info = await stat(path);
    if (!info.isFile()) {
      throw new InputError(`${path}: this is a ${info.isDirectory() ? 'folder' : 'pipe or device'}, not a file`);
    }
    file = await open(path, 'r');
    const head = await readAt(file, 0, Math.min(info.size, MAX_LINE_BYTES));
    const kind = identify(head, path, options);
    if (kind === 'image') return await openImage(file, info.size, path, options);
    const video = describeVideo(kind, head, path, options);
    const runs = kind === 'y4m' ? await indexY4m(file, info.size, video, path) : indexRaw(info.size, video);
    const source = videoSource(file, runs, video, path);
    await source.read(0);
    return source;
  } catch (error) {
    await file?.close();
    throw fileError(path, error);
  }
}

/** Fewer than `length` bytes only at the end of the file. */
async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

function checkIndex(index: number, frameCount: number, path: string): void {
  if (!Number.isInteger(index) || index < 0 || index >= frameCount) {
    throw new InputError(`${path}: there is no frame ${index + 1}; the file has ${frameCount}`);
  }
}

async function openImage(file: FileHandle, size: number, path: string, options: SourceOptions): Promise<PictureSource> {
  if (size > MAX_IMAGE_BYTES) throw new InputError(`${path}: the image is past the limit of 2 GiB`);
  const { format, picture, notices } = await readImage(await readAt(file, 0, size), path, options);
  await file.close();
  return {
    kind: 'image',
    format,
    frameCount: 1,
    notices,
    async read(index) {
      checkIndex(index, 1, path);
      return structuredClone(picture);
    },
    async close() {},
  };
}

/** Evenly spaced frames. A file whose FRAME lines all have one length is one run, however long it is. */
interface Run {
  readonly firstFrame: number;
  /** Where the first frame's samples start. */
  readonly position: number;
  readonly stride: number;
  count: number;
}

function indexRaw(size: number, video: Video): Run[] {
  const count = Math.floor(size / video.frameBytes);
  if (size % video.frameBytes) throw video.incomplete(count, size % video.frameBytes);
  return [{ firstFrame: 0, position: 0, stride: video.frameBytes, count }];
}

async function indexY4m(file: FileHandle, size: number, video: Video, path: string): Promise<Run[]> {
  const runs: Run[] = [];
  for (let index = 0, at = video.headerBytes; at < size; index++) {
    let head = await readAt(file, at, 64);
    if (!head.includes('\n')) head = await readAt(file, at, MAX_LINE_BYTES);
    const position = at + frameLineLength(head, path, index);
    if (position + video.frameBytes > size) throw video.incomplete(index, size - position);
    const stride = position + video.frameBytes - at;
    const last = runs.at(-1);
    if (last?.stride === stride) last.count++;
    else runs.push({ firstFrame: index, position, stride, count: 1 });
    at += stride;
  }
  if (runs.length === 0) throw new InputError(`${path}: the file has a header but no frames`);
  return runs;
}

function videoSource(file: FileHandle, runs: readonly Run[], video: Video, path: string): PictureSource {
  const frameCount = runs.reduce((sum, run) => sum + run.count, 0);
  return {
    kind: video.kind,
    format: video.format,
    frameCount,
    notices: video.notices,
    async read(index) {
      checkIndex(index, frameCount, path);
      const run = runs[runs.findLastIndex(({ firstFrame }) => firstFrame <= index)];
      const position = run.position + (index - run.firstFrame) * run.stride;
      return video.toPicture(await readAt(file, position, video.frameBytes), index);
    },
    close: () => file.close(),
  };
}
