// Codes a picture with nothing in the plugin's way, as a run would, and compares what must be equal.
import { firstDifferingBlock } from '../codec/mismatch.js';
import { type DecodedPicture, decodeStream } from '../decoder/decoder.js';
import { Encoder, type EncoderOptions } from '../encoder/encoder.js';
import { StreamError } from '../errors.js';
import { wipeLastReleased } from '../kernels/heap.js';
import type { Picture } from '../picture/picture.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { Fault, PLANE_NAMES } from './fault.js';

export interface Coded {
  readonly stream: Buffer;
  readonly reconstruction: Picture;
  readonly conforms: boolean;
}

/** The next codec gets the encoder's memory, but nothing that a kernel kept there. */
function closeWithoutTrace(encoder: Encoder): void {
  encoder.close();
  wipeLastReleased();
}

export function encodeOne(options: EncoderOptions, picture: Picture): Coded {
  const encoder = new Encoder(options);
  const coded = encoder.encode(picture);
  closeWithoutTrace(encoder);
  return { stream: encoder.stream([coded]), reconstruction: coded.reconstruction, conforms: encoder.conforms };
}

async function decodeOne({ stream }: Coded, registry: PluginRegistry): Promise<DecodedPicture | StreamError> {
  try {
    const pictures: DecodedPicture[] = [];
    for await (const decoded of decodeStream([stream], registry, { trace: 'blocks', verify: false }))
      pictures.push(decoded);
    return pictures[0];
  } catch (error) {
    if (error instanceof StreamError) return error;
    throw error;
  }
}

/** Names the first of the decoded blocks, in coding order, in which two pictures differ. */
function describeDifference(
  { blocks = [], format }: DecodedPicture,
  pictures: readonly [Picture, Picture],
  sides: readonly [string, string],
): string | undefined {
  const found = firstDifferingBlock(blocks, ...pictures, format.chroma === '420');
  if (!found) return undefined;
  const { block, shift, plane, x, y, expected, actual } = found;
  const [left, top, columns, rows] = [block.x, block.y, block.width, block.height].map((value) => value >> shift);
  return (
    `first in the ${columns}×${rows} ${PLANE_NAMES[plane]} block at (${left}, ${top}), mode "${block.mode}", ` +
    `made by ${block.tools.join(', ')}: sample (${x}, ${y}) is ${expected} ${sides[0]} and ${actual} ${sides[1]}`
  );
}

/** Requires the decoder, with the plugins of `registry`, to arrive at the encoder's picture. */
export async function checkDecoding(coded: Coded, registry: PluginRegistry): Promise<DecodedPicture> {
  const decoded = await decodeOne(coded, registry);
  const difference =
    decoded instanceof StreamError
      ? `the decoder loses its way in the stream (${decoded.message})`
      : describeDifference(decoded, [coded.reconstruction, decoded.picture], ['in the encoder', 'in the decoder']);
  if (!difference) return decoded as DecodedPicture;
  const hint = coded.conforms
    ? "The plugin sets `hevc` or the like, so the stream is decoded without it: set that only if it behaves exactly as the standard's tool"
    : 'The plugin relies on something that the two do not share, such as what it kept from an earlier call, or a decision that is coded later';
  throw new Fault('encoder and decoder disagree', `${difference}. ${hint}`);
}

/** Requires one encoder to code a picture as it did before, and as another does. */
export async function checkRepeatable(options: EncoderOptions, picture: Picture): Promise<Coded> {
  const first = encodeOne(options, picture);
  const encoder = new Encoder(options);
  for (const side of ['in a second encoder', 'when an encoder codes the picture again']) {
    const again = encoder.encode(picture);
    if (first.stream.equals(encoder.stream([again]))) continue;
    const decoded = await decodeOne(first, options.registry);
    const place =
      decoded instanceof StreamError
        ? undefined
        : describeDifference(decoded, [first.reconstruction, again.reconstruction], ['at first', side]);
    throw new Fault('hidden state or randomness', `two encodings of one picture differ, ${place ?? side}`);
  }
  closeWithoutTrace(encoder);
  return first;
}
