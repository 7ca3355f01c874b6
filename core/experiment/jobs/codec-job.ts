// A job for our own codec: encode, decode from the bytes alone, compare, measure.
import { sumBreakdowns } from '../../codec/breakdown.js';
import type { ToolUse } from '../../codec/trace.js';
import { type DecodedPicture, decodeStream } from '../../decoder/decoder.js';
import type { TraceLevel } from '../../decoder/tracer.js';
import { type EncodedPicture, Encoder } from '../../encoder/encoder.js';
import { StreamError } from '../../errors.js';
import { measureFrame } from '../../metrics/quality.js';
import type { SourcePicture } from '../../picture/colour.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { StreamStore } from '../cache/streams.js';
import { disagreement } from './disagreement.js';
import { firstDifference, jobQuality, readFrames } from './frames.js';
import { type Assignment, addUse, JobError, type JobQuality, type Measurement, type OwnCoder } from './job.js';
import { sidesOf } from './sides.js';
import { cpuSeconds, timeRepeats } from './timing.js';
import { warmUp } from './warm-up.js';

async function decodeAll(stream: Uint8Array, registry: PluginRegistry, trace: TraceLevel | undefined) {
  const pictures: DecodedPicture[] = [];
  const start = cpuSeconds();
  for await (const picture of decodeStream([stream], registry, { trace })) pictures.push(picture);
  return { pictures, seconds: cpuSeconds() - start };
}

function qualityOf({ source, measures }: Assignment, originals: SourcePicture[], decoded: DecodedPicture[]) {
  const { bitDepth } = source.format;
  return jobQuality(
    decoded.map(({ picture }, i) => measureFrame(originals[i], picture, bitDepth, measures)),
    bitDepth,
  );
}

/** The planner keeps a job to a few megapixels, so its frames can all be held while it is repeated. */
async function readOriginals(assignment: Assignment): Promise<SourcePicture[]> {
  const originals: SourcePicture[] = [];
  for await (const picture of readFrames(assignment)) originals.push(picture);
  return originals;
}

export async function measureCodecStream(assignment: Assignment<OwnCoder>, stream: Uint8Array): Promise<JobQuality> {
  const { pictures } = await decodeAll(stream, (await sidesOf(assignment)).decoder, undefined);
  return qualityOf(assignment, await readOriginals(assignment), pictures);
}

export async function runCodecJob(assignment: Assignment<OwnCoder>): Promise<Measurement> {
  const { job, repeat, cache, maxStreamBytes } = assignment;
  const sides = await sidesOf(assignment);
  const originals = await readOriginals(assignment);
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
  // Tracing costs more with some tools than with others, so it has a pass of its own, which is not timed.
  const { pictures: decoded } = await decodeAll(stream, sides.decoder, 'usage').catch(onFault);
  const decode = await timeRepeats(
    repeat,
    async () => (await decodeAll(stream, sides.decoder, undefined).catch(onFault)).seconds,
  );
  if (decoded.length !== job.frames) throw new JobError(`the decoder gave ${decoded.length} of ${job.frames} frames`);
  if (decoded.some(({ picture }, i) => firstDifference(coded[i].reconstruction, picture)))
    throw await disagreement(assignment, sides, originals);

  const tools = new Map<string, ToolUse>();
  for (const { usage = {} } of decoded) {
    for (const [tool, use] of Object.entries(usage)) tools.set(tool, addUse(use, tools.get(tool)));
  }
  return {
    bits: decoded.reduce((sum, { bits }) => sum + bits, 0),
    headerBits: encoder.header.bits,
    ...qualityOf(assignment, originals, decoded),
    encode,
    decode,
    tools: Object.fromEntries(tools),
    breakdown: sumBreakdowns(decoded.flatMap(({ breakdown }) => breakdown ?? [])),
    streamHash: stream.length <= maxStreamBytes ? new StreamStore(cache).write(stream) : undefined,
    ...(job.keepStream && { stream: encoder.stream(coded.slice(0, 1)).toString('base64') }),
  };
}
