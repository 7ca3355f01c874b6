/** Pictures in order, from a file or from a pipe, which can be read only once. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '../errors.js';
import type { SourcePicture } from './colour.js';
import { fileError } from './file-error.js';
import { type FileKind, identify } from './identify.js';
import { MAX_IMAGE_BYTES, readImage } from './image.js';
import type { SourceOptions } from './options.js';
import type { VideoFormat } from './picture.js';
import { openSource } from './source.js';
import { describeVideo } from './video.js';
import { frameLineLength, MAX_LINE_BYTES } from './y4m.js';

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface PictureSequence {
  readonly kind: FileKind;
  readonly format: VideoFormat;
  readonly notices: string[];
  /** Unknown for a pipe. */
  readonly frameCount?: number;
  /** At least one picture. Call it once. */
  pictures(): AsyncGenerator<SourcePicture>;
  close(): Promise<void>;
}

/** Which frames to take: every `frameStep`th, after the first `frameSkip`. */
export interface FrameChoice {
  readonly frameSkip?: number;
  readonly frameStep?: number;
}

export function noFramesLeft(name: string, frameSkip: number, frameCount: number): InputError {
  return new InputError(`${name}: skipping ${frameSkip} frames leaves none; there are only ${frameCount}`);
}

/** Opens a file, a named pipe, or standard input for `-`. */
export async function openSequence(
  path: string,
  options: SourceOptions = {},
  choice: FrameChoice = {},
): Promise<PictureSequence> {
  if (path === '-') return readSequence(process.stdin, 'standard input', options, choice);
  try {
    if (!(await stat(path)).isFile()) return await readSequence(createReadStream(path), path, options, choice);
  } catch (error) {
    throw fileError(path, error);
  }
  const { read, ...source } = await openSource(path, options);
  const { frameSkip = 0, frameStep = 1 } = choice;
  async function* pictures() {
    if (frameSkip >= source.frameCount) throw noFramesLeft(path, frameSkip, source.frameCount);
    for (let index = frameSkip; index < source.frameCount; index += frameStep) yield await read(index);
  }
  return { ...source, frameCount: Math.ceil((source.frameCount - frameSkip) / frameStep), pictures };
}

/** Reads pictures from chunks of any size. `name` is for messages, and may give the format of raw YUV. */
export async function readSequence(
  chunks: Chunks,
  name: string,
  options: SourceOptions = {},
  { frameSkip = 0, frameStep = 1 }: FrameChoice = {},
): Promise<PictureSequence> {
  const input = new ByteQueue(chunks);
  try {
    const whole = await startSequence(input, name, options);
    async function* pictures() {
      let index = 0;
      for await (const picture of whole.pictures()) {
        if (index >= frameSkip && (index - frameSkip) % frameStep === 0) yield picture;
        index++;
      }
      if (index <= frameSkip) throw noFramesLeft(name, frameSkip, index);
    }
    return { ...whole, pictures, close: () => input.close() };
  } catch (error) {
    await input.close();
    throw error;
  }
}

async function startSequence(input: ByteQueue, name: string, options: SourceOptions) {
  const kind = identify(await input.peek(32), name, options);
  if (kind === 'image') {
    const bytes = await input.take(MAX_IMAGE_BYTES + 1);
    if (bytes.length > MAX_IMAGE_BYTES) throw new InputError(`${name}: the image is past the limit of 2 GiB`);
    const { format, notices, picture } = await readImage(bytes, name, options);
    async function* single() {
      yield picture;
    }
    return { kind, format, notices, pictures: single };
  }

  const head = kind === 'y4m' ? await input.peekLine() : await input.peek(MAX_LINE_BYTES);
  const video = describeVideo(kind, head, name, options);
  await input.take(video.headerBytes);
  if (await input.isEmpty()) throw new InputError(`${name}: the file has a header but no frames`);
  async function* pictures() {
    for (let index = 0; !(await input.isEmpty()); index++) {
      if (kind === 'y4m') await input.take(frameLineLength(await input.peekLine(), name, index));
      yield video.toPicture(await input.take(video.frameBytes), index);
    }
  }
  return { kind, format: video.format, notices: video.notices, pictures };
}

/** Holds only bytes that have arrived, so a header that promises a huge frame allocates nothing. */
class ByteQueue {
  private readonly chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  private held = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The next `length` bytes, or fewer at the end of the input. */
  async peek(length: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.held];
    for (let total = this.held.length; total < length; ) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      total += next.value.length;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
    return this.held.subarray(0, length);
  }

  /** Enough bytes to hold the next newline, unless the input or the line limit ends first. */
  async peekLine(): Promise<Buffer> {
    for (let length = 8; ; length *= 2) {
      const bytes = await this.peek(length);
      if (bytes.includes('\n') || bytes.length < length || length >= MAX_LINE_BYTES) return bytes;
    }
  }

  async take(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    this.held = this.held.subarray(bytes.length);
    return bytes;
  }

  async isEmpty(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
