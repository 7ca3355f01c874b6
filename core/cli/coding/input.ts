/** From a command's flags to its codec, and to the options by which it reads pictures. */
import { type CodecConfig, resolveCodec } from '../../codec/config.js';
import { InputError } from '../../errors.js';
import { parseFrameRate, type StoredChroma } from '../../picture/layout.js';
import type { RawFormat, SourceOptions } from '../../picture/options.js';
import type { PictureSequence } from '../../picture/sequence.js';
import type { PluginRegistry } from '../../plugin/registry.js';

export interface SourceFlags extends Pick<SourceOptions, 'chroma' | 'matrix' | 'range'> {
  readonly bitDepth?: '8' | '10';
  readonly size?: { width: number; height: number };
  readonly rawChroma?: StoredChroma;
  readonly rawBitDepth?: number;
  readonly rawPlanes?: RawFormat['planes'];
  readonly interlaced?: boolean;
  readonly fps?: string;
}

export async function readCodec(path: string | undefined, registry: PluginRegistry): Promise<CodecConfig> {
  if (path === undefined) return resolveCodec({}, registry, 'the default codec');
  const { readCodecFile } = await import('../../experiment/file/codec-file.js');
  return readCodecFile(path, registry);
}

export function sourceOptions(flags: SourceFlags): SourceOptions {
  const { size, rawChroma, rawBitDepth, rawPlanes, interlaced, fps, chroma, matrix, range } = flags;
  if (fps !== undefined && !parseFrameRate(fps)) {
    throw new InputError(`--fps ${fps}: expected a frame rate such as 50, 29.97 or 30000/1001`);
  }
  const raw = { ...size, chroma: rawChroma, bitDepth: rawBitDepth, planes: rawPlanes, interlaced, frameRate: fps };
  return { raw, chroma, matrix, range, bitDepth: flags.bitDepth && (flags.bitDepth === '8' ? 8 : 10) };
}

export function unusedFlags(source: PictureSequence, flags: SourceFlags): string[] {
  if (source.kind === 'raw') return [];
  const given = {
    size: flags.size,
    'raw-chroma': flags.rawChroma,
    'raw-bit-depth': flags.rawBitDepth,
    'raw-planes': flags.rawPlanes,
    interlaced: flags.interlaced,
    fps: flags.fps,
  };
  return Object.entries(given).flatMap(([flag, value]) => (value ? `--${flag} applies to raw YUV only` : []));
}
