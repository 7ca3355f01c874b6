import { noiseAt } from '../../core/check/noise.js';

const SIDE = 128;
const PERIOD = 21;

/** A Y4M picture that repeats one tile of noise, whose side is no block's. Nothing but a copy can predict it. */
export function periodicClip(): Buffer {
  const tiled = (i: number) => 64 + (noiseAt(PERIOD * (Math.floor(i / SIDE) % PERIOD) + ((i % SIDE) % PERIOD)) >> 9);
  const luma = Uint8Array.from({ length: SIDE * SIDE }, (_, i) => tiled(i));
  const header = Buffer.from(`YUV4MPEG2 W${SIDE} H${SIDE} F25:1 C420jpeg\nFRAME\n`);
  return Buffer.concat([header, luma, Buffer.alloc((SIDE * SIDE) / 2, 128)]);
}
