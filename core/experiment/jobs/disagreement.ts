// Finds where a decoder that disagrees with its encoder first goes wrong.
import { firstDifferingBlock, withoutLoopFilters } from '../../codec/mismatch.js';
import { type DecodedPicture, decodeStream } from '../../decoder/decoder.js';
import { Encoder } from '../../encoder/encoder.js';
import { StreamError } from '../../errors.js';
import type { Picture } from '../../picture/picture.js';
import { describeDifference } from './frames.js';
import { type Assignment, frameIndex, JobError } from './job.js';
import type { Sides } from './sides.js';

function describeMismatch(expected: Picture, { picture, blocks = [], format }: DecodedPicture): string | undefined {
  const difference = firstDifferingBlock(blocks, expected, picture, format.chroma === '420');
  if (!difference) return undefined;
  const { width, height, channel, x, y, mode, predictor, tools } = difference.block;
  return (
    `the first differing block is the ${width}×${height} ${channel} block at (${x}, ${y}), in mode "${mode}" of ` +
    `"${predictor}", made by ${tools.join(', ')}; ${describeDifference(difference)}`
  );
}

async function locate({ job, source }: Assignment, sides: Sides, originals: Picture[]): Promise<string> {
  const encoder = new Encoder({ ...sides.encoder, codec: withoutLoopFilters(sides.encoder.codec) });
  const coded = originals.map((picture) => encoder.encode(picture));
  const chunks = [encoder.stream(coded)];
  let index = 0;
  try {
    for await (const decoded of decodeStream(chunks, sides.decoder, { trace: 'blocks', verify: false })) {
      const mismatch = describeMismatch(coded[index].reconstruction, decoded);
      if (mismatch) return `in frame ${frameIndex(source, job.firstFrame + index) + 1}: ${mismatch}`;
      index++;
    }
  } catch (error) {
    if (!(error instanceof StreamError)) throw error;
    return `and cannot parse its stream: ${error.message}`;
  }
  return 'on one coding and not on the next: a plugin has hidden state or is random';
}

/** Codes the job's frames once more, to name the first block that differs and the plugins that made it. */
export async function disagreement(assignment: Assignment, sides: Sides, originals: Picture[]): Promise<JobError> {
  return new JobError(`the decoder disagrees with the encoder ${await locate(assignment, sides, originals)}`);
}
