// Encoding and decoding of clips that fit in memory, for the public API.

import { decodeStream } from './decoder/decoder.js';
import { Encoder } from './encoder/encoder.js';
import { InputError, StreamError } from './errors.js';
import { resolveWritten } from './experiment/file/codec-file.js';
import { wipeLastReleased } from './kernels/heap.js';
import { meanQuality, measureFrame } from './metrics/quality.js';
import type { Picture, VideoFormat } from './picture/picture.js';
import { openSource } from './picture/source.js';
import { loadPlugins } from './plugin/load.js';
import type { PluginRegistry } from './plugin/registry.js';

/** Pictures of one format. */
export interface Clip {
  readonly format: VideoFormat;
  readonly pictures: readonly Picture[];
}

export interface DecodeOptions {
  /** Plugin files, relative to the working folder, or npm packages. */
  readonly plugins?: readonly string[];
  /** For decoding: model files that the stream was made with, if they have moved. */
  readonly models?: readonly string[];
}

export interface EncodeOptions extends DecodeOptions {
  /** From 0 to the base's highest, which is 51 for HEVC. */
  readonly qp: number;
  /** Codec keys, as under `anchor` in an experiment file. By default the codec is HEVC. */
  readonly codec?: Readonly<Record<string, unknown>>;
}

export interface EncodeResult {
  readonly stream: Uint8Array;
  /** The rate: all of the stream but its description, checksums and end marker. */
  readonly bits: number;
  /**
   * In decibels, the mean over pictures; Infinity where lossless. Grey pictures have only `y`. `yuv` is 6:1:1.
   * `rgb` is against the original pixels, if the input is an RGB file.
   */
  readonly psnr: {
    readonly y: number;
    readonly u?: number;
    readonly v?: number;
    readonly yuv?: number;
    readonly rgb?: number;
  };
  /** What a decoder made of `stream`. */
  readonly decoded: Clip;
  /** What was converted or assumed in reading a file. */
  readonly notices: readonly string[];
}

async function readClip(path: string): Promise<Clip & { notices: string[] }> {
  const source = await openSource(path);
  try {
    const pictures: Picture[] = [];
    for (let index = 0; index < source.frameCount; index++) pictures.push(await source.read(index));
    return { format: source.format, pictures, notices: source.notices };
  } finally {
    await source.close();
  }
}

async function decodeClip(stream: Uint8Array, registry: PluginRegistry): Promise<Clip & { bits: number }> {
  const decoded = [];
  for await (const picture of decodeStream([stream], registry)) decoded.push(picture);
  return {
    format: decoded[0].format,
    pictures: decoded.map(({ picture }) => picture),
    bits: decoded.reduce((sum, { bits }) => sum + bits, 0),
  };
}

/**
 * Encodes a clip, or the file at a path, on the calling thread. The stream is then decoded, and the bits and the
 * quality are the decoder's; if it disagrees with the encoder, the promise rejects.
 */
export async function encode(input: string | Clip, options: EncodeOptions): Promise<EncodeResult> {
  const registry = await loadPlugins(options.plugins);
  const codec = resolveWritten(options.codec ?? {}, registry, 'codec');
  const { format, pictures, notices } = typeof input === 'string' ? await readClip(input) : { ...input, notices: [] };
  if (pictures.length === 0) throw new InputError('the clip has no pictures');
  const encoder = new Encoder({ codec, registry, format, qp: options.qp });
  const stream = encoder.stream(pictures.map((picture) => encoder.encode(picture)));
  encoder.close();
  wipeLastReleased();

  // Loaded again, a plugin cannot tell the decoder anything through its module's variables.
  const { bits, ...decoded } = await decodeClip(stream, await loadPlugins(options.plugins)).catch((cause: unknown) => {
    if (!(cause instanceof StreamError)) throw cause;
    throw new Error(`the decoder disagrees with the encoder (${cause.message}); try "intralab plugin check"`, {
      cause,
    });
  });
  const frames = pictures.map((picture, i) =>
    measureFrame(picture, decoded.pictures[i], format.bitDepth, ['psnr-rgb']),
  );
  const { psnrY: y, psnrU: u, psnrV: v, psnrYuv: yuv, psnrRgb: rgb } = meanQuality(frames, format.bitDepth);
  const planes = u === null || v === null || yuv === null ? { y } : { y, u, v, yuv };
  return { stream, bits, psnr: { ...planes, ...(rgb !== undefined && { rgb }) }, decoded, notices };
}

/** Decodes a whole stream. One that is damaged, or needs a plugin that is not given, rejects with an `InputError`. */
export async function decode(stream: Uint8Array, options: DecodeOptions = {}): Promise<Clip> {
  if (!(stream instanceof Uint8Array)) throw new InputError('decode takes the bytes of a stream, as a Uint8Array');
  const registry = await loadPlugins(options.plugins);
  registry.modelPlaces.files = options.models ?? [];
  const { format, pictures } = await decodeClip(stream, registry);
  return { format, pictures };
}
