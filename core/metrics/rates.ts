// Bits in the units that papers use.
import type { VideoFormat } from '../picture/picture.js';

interface Coded {
  readonly format: VideoFormat;
  /** How many frames were coded, and how far apart they are in the file. */
  readonly frames: number;
  readonly frameStep: number;
}

export function bitsPerPixel(bits: number, { format, frames }: Coded): number {
  return bits / (frames * format.width * format.height);
}

/** As HM and VTM give it: when only every Nth frame is coded, a second holds an Nth as many. */
export function kilobitsPerSecond(bits: number, { format, frames, frameStep }: Coded): number {
  const [numerator, denominator] = format.frameRate;
  return (bits * numerator) / (denominator * frameStep * frames * 1000);
}
