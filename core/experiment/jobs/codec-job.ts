// A job for our own codec: encode, decode from the bytes alone, compare, measure.
import type { ToolUse } from '../../codec/trace.js';
import { type DecodedPicture, decodeStream } from '../../decoder/decoder.js';
import type { TraceLevel } from '../../decoder/tracer.js';
import { type EncodedPicture, Encoder } from '../../encoder/encoder.js';
import { StreamError } from '../../errors.js';
import { measureFrame } from '../../metrics/quality.js';
import type { Picture } from '../../picture/picture.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { disagreement } from './disagreement.js';
import { firstDifference, jobQuality, readFrames } from './frames.js';
import { type Assignment, addUse, JobError, type Measurement, type OwnCoder } from './job.js';
import { sidesOf } from './sides.js';
import { cpuSeconds, timeRepeats } from './timing.js';
import { warmUp } from './warm-up.js';

async function decodeAll(stream: Uint8Array, registry: PluginRegistry, trace: TraceLevel | undefined) {
  const pictures: DecodedPicture[] = [];
  const start = cpuSeconds();
  for await (const picture of decodeStream([stream], registry, { trace })) pictures.push(picture);
  return { pictures, seconds: cpuSeconds() - start };
}

export async function runCodecJob(assignment: Assignment<OwnCoder>): Promise<Measurement> {
  const { job, repeat, measures } = assignment;
  const { format } = assignment.source;
  const sides = await sidesOf(assignment);
  // The planner keeps a job to a few megapixels, so its frames can all be held while it is repeated.
  const originals: Picture[] = [];
  for await (const picture of readFrames(assignment)) originals.push(picture);
  await warmUp(sides, originals[0]);

  const encoder = new Encoder(sides.encoder);
  let coded: EncodedPicture[] = [];
  const encode = await timeRepeats(repeat, async () => {
    const start = cpuSeconds();
    const again = originals.map((picture) => encoder.encode(picture));
    const seconds = cpuSeconds() - start;
    if (coded.some(({ bytes }, i) => Buffer.compare(bytes, again[i].bytes) !== 0)) {
      throw new JobError('two encodings of one picture differ: a plugin has hidden state or is random');
    }
    coded = again;
    return seconds;
  });

  encoder.close();
  const stream = encoder.stream(coded);
  const onFault = async (error: unknown) => {
    throw error instanceof StreamError ? await disagreement(assignment, sides, originals) : error;
  };
  let decoded: DecodedPicture[] = [];
  const decode = await timeRepeats(repeat, async () => {
    // Tracing costs a little time. A single pass bears that; repeated ones are for a closer figure, and do not.
    const pass = await decodeAll(stream, sides.decoder, repeat === 1 ? 'usage' : undefined).catch(onFault);
    decoded = pass.pictures;
    return pass.seconds;
  });
  if (repeat > 1) decoded = (await decodeAll(stream, sides.decoder, 'usage').catch(onFault)).pictures;
  if (decoded.length !== job.frames) throw new JobError(`the decoder gave ${decoded.length} of ${job.frames} frames`);
  if (decoded.some(({ picture }, i) => firstDifference(coded[i].reconstruction, picture)))
    throw await disagreement(assignment, sides, originals);

  const tools = new Map<string, ToolUse>();
  for (const { usage = {} } of decoded) {
    for (const [tool, use] of Object.entries(usage)) tools.set(tool, addUse(use, tools.get(tool)));
  }
  const frames = decoded.map(({ picture }, i) => measureFrame(originals[i], picture, format.bitDepth, measures));
  return {
    bits: decoded.reduce((sum, { bits }) => sum + bits, 0),
    headerBits: encoder.header.bits,
    quality: jobQuality(frames, format.bitDepth),
    encode,
    decode,
    tools: Object.fromEntries(tools),
    ...(job.keepStream && { stream: encoder.stream(coded.slice(0, 1)).toString('base64') }),
  };
}
