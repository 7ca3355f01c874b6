// From the rate that another program gives to bits for all coded frames.
import { DEFAULT_FRAME_RATE } from '../../picture/layout.js';
import type { KnownInput } from './input-finder.js';

const BITS: Readonly<Record<string, number>> = { bits: 1, bytes: 8, kbits: 1e3 };
const BITS_A_SECOND: Readonly<Record<string, number>> = { kbps: 1e3, mbps: 1e6, bps: 1 };

/** In order of preference. */
export const IMPORTED_RATES = [...Object.keys(BITS), 'bpp', ...Object.keys(BITS_A_SECOND)];

export const isPerSecond = (unit: string) => unit in BITS_A_SECOND;

/** The input's frames a second, unless that is only the reader's default. */
export function statedFrameRate({ format: { frameRate }, path, options }: KnownInput): number | undefined {
  const isDefault = frameRate[0] * DEFAULT_FRAME_RATE[1] === frameRate[1] * DEFAULT_FRAME_RATE[0];
  const isStated =
    /\.y4m$|(\d+x\d+[p_-]+25(?!\d)|25(fps|hz))[^\\/]*\.(yuv|raw|rgb)$/i.test(path) || options.raw?.frameRate;
  return isDefault && !isStated ? undefined : frameRate[0] / frameRate[1];
}

/** What one of `unit` is in bits. `codedRate` is the coded frames a second, which only a rate a second needs. */
export function bitsPerUnit(unit: string, { format, frames }: KnownInput, codedRate = Number.NaN): number {
  if (unit === 'bpp') return format.width * format.height * frames;
  return isPerSecond(unit) ? (BITS_A_SECOND[unit] * frames) / codedRate : BITS[unit];
}
