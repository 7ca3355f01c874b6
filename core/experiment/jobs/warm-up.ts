// Cold JavaScript is many times slower than warm, so a worker's first jobs would otherwise slander their variants.
import { decodeStream } from '../../decoder/decoder.js';
import type { TraceLevel } from '../../decoder/tracer.js';
import { Encoder } from '../../encoder/encoder.js';
import { StreamError } from '../../errors.js';
import { createPicture, type Picture, type VideoFormat } from '../../picture/picture.js';
import type { Sides } from './sides.js';
import { cpuSeconds } from './timing.js';

/** No multiple of a coding tree, so that the code for picture edges runs too. */
const CROP_SIDE = 184;
/** Too small for anything to be compiled yet. */
const FIRST_SIDE = 24;
const MAX_PASSES = 16;
/** Code that has run this long is compiled, and a slow codec would otherwise spend minutes here. */
const MAX_SECONDS = 4;
/** Thumbnails get fewer passes, or warming up would be most of their run. */
const SAMPLES_FOR_A_PASS = 4096;
/** Code is warm once a pass is no longer this much faster than the best before it. */
const SPEED_UP = 0.9;

/**
 * The last encoder and decoder of each warm-up stay alive. V8 throws compiled code away once no object of the shapes
 * that it was made for is left, which a collection between two jobs would otherwise bring about.
 */
const warm = new Map<string, unknown>();
const MAX_KEPT = 16;
let hasWarmedFully = false;

function centre(picture: Picture, format: VideoFormat): Picture {
  const crop = createPicture(format);
  for (const [index, { width, height, samples }] of crop.planes.entries()) {
    const from = picture.planes[index];
    const corner = ((from.height - height) >> 1) * from.width + ((from.width - width) >> 1);
    for (let y = 0; y < height; y++) {
      samples.set(from.samples.subarray(corner + y * from.width, corner + y * from.width + width), y * width);
    }
  }
  return crop;
}

/** Encodes and decodes the middle of a picture. Returns what must stay alive. */
async function codeCrop(sides: Sides, picture: Picture, side: number, trace: TraceLevel | undefined): Promise<unknown> {
  const whole = sides.encoder.format;
  const format = { ...whole, width: Math.min(whole.width, side), height: Math.min(whole.height, side) };
  const encoder = new Encoder({ ...sides.encoder, format });
  const stream = encoder.stream([encoder.encode(centre(picture, format))]);
  try {
    const decoder = decodeStream([stream], sides.decoder, { trace });
    return [encoder, decoder, await decoder.next()];
  } catch (error) {
    // A bad stream is for the job itself to find and explain, on the real picture.
    if (error instanceof StreamError) return [encoder];
    throw error;
  }
}

/** Codes the middle of `picture` until that stops getting faster, once for each codec in this process. */
export async function warmUp(sides: Sides, picture: Picture): Promise<void> {
  const { codec, format } = sides.encoder;
  const passes = Math.min(MAX_PASSES, Math.ceil(picture.planes[0].samples.length / SAMPLES_FOR_A_PASS));
  const kind = JSON.stringify([codec, format.chroma, format.bitDepth, passes]);
  if (warm.has(kind)) return;
  // Code that is compiled before it has met the decoder, or a second codec, is soon thrown away and compiled again.
  if (warm.size === 0) for (let i = 0; i < 2; i++) warm.set(kind, await codeCrop(sides, picture, FIRST_SIDE, 'usage'));
  // The compiler works in bursts, so a process's first codec must be steady for longer than the later ones.
  const steadyEnough = hasWarmedFully ? 1 : 3;
  hasWarmedFully ||= passes === MAX_PASSES;
  const deadline = cpuSeconds() + MAX_SECONDS;
  for (let pass = 0, steady = 0, best = Infinity; pass < passes && steady < steadyEnough; pass++) {
    const start = cpuSeconds();
    if (start > deadline) break;
    warm.set(kind, await codeCrop(sides, picture, CROP_SIDE, pass % 2 === 0 ? 'usage' : undefined));
    const seconds = cpuSeconds() - start;
    steady = seconds > SPEED_UP * best ? steady + 1 : 0;
    best = Math.min(best, seconds);
  }
  const oldest = [...warm.keys()].at(-MAX_KEPT - 1);
  if (oldest !== undefined) warm.set(oldest, undefined);
}
