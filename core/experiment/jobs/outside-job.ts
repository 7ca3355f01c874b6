// A job for another encoder: it gets the same samples, and its decoded stream meets the same metrics.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { type FrameQuality, measureFrame } from '../../metrics/quality.js';
import { describeFormat, packFrame } from '../../picture/layout.js';
import { openSource, type PictureSource } from '../../picture/source.js';
import { y4mFrame, y4mHeader } from '../../picture/y4m.js';
import { StreamStore } from '../cache/streams.js';
import { describeDifference, firstDifference, jobQuality, readFrames } from './frames.js';
import { type Assignment, JobError, type JobQuality, type Measurement, type OutsideCoder } from './job.js';
import { fillIn, placeholdersIn } from './placeholders.js';
import { timeRepeats } from './timing.js';

const PROCESS_STATUS = '/proc/self/stat';
const hasChildClock = existsSync(PROCESS_STATUS);

/** CPU seconds of all finished children: `cutime` and `cstime` in proc(5), in hundredths. Else the wall clock. */
function childClock(): number {
  if (!hasChildClock) return performance.now() / 1000;
  const status = readFileSync(PROCESS_STATUS, 'utf8');
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

let running: ChildProcess | undefined;

/** Runs a program that must write `product`, and gives the seconds that it took. */
async function runProgram([program, ...args]: readonly string[], cwd: string, product: string): Promise<number> {
  rmSync(product, { force: true });
  const start = childClock();
  running = spawn(program, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const pipe of [running.stdout, running.stderr]) {
    pipe?.on('data', (text) => {
      output = (output + text).slice(-1500);
    });
  }
  const [code, signal] = await once(running, 'close');
  const seconds = childClock() - start;
  const fail = (cause: string) => new JobError(`${basename(program)} ${cause}\n${output.trim()}`.trim());
  if (code !== 0) throw fail(signal ? `was killed by ${signal}` : `exited with code ${code}`);
  if (!statSync(product, { throwIfNoEntry: false })?.size) throw fail(`wrote nothing to ${basename(product)}`);
  return seconds;
}

async function writeInput(assignment: Assignment<OutsideCoder>, path: string): Promise<void> {
  const { format } = assignment.source;
  const isY4m = assignment.coder.container === 'y4m';
  writeFileSync(path, isY4m ? y4mHeader(format) : '');
  for await (const picture of readFrames(assignment)) {
    appendFileSync(path, isY4m ? y4mFrame(picture, format) : packFrame(picture, format.bitDepth));
  }
}

/** Opens what a program wrote. Nothing is converted, since that would measure our conversion too. */
async function openProduct({ job, source, coder }: Assignment<OutsideCoder>, path: string): Promise<PictureSource> {
  const { width, height, chroma, bitDepth } = source.format;
  const product = await openSource(path, coder.container === 'yuv' ? { raw: { width, height, chroma, bitDepth } } : {});
  const describe = (frames: number, format: typeof source.format) =>
    `${frames} frame${frames === 1 ? '' : 's'} of ${describeFormat(format)}`;
  const [expected, found] = [describe(job.frames, source.format), describe(product.frameCount, product.format)];
  const conversion = product.notices.find((notice) => /convert/i.test(notice));
  if (found === expected && !conversion) return product;
  await product.close();
  throw new JobError(
    `${basename(path)} should hold ${expected}, but holds ${conversion ? `others (${conversion})` : found}`,
  );
}

async function measure(assignment: Assignment<OutsideCoder>, output: string, recon?: string): Promise<FrameQuality[]> {
  const opened: PictureSource[] = [];
  try {
    for (const path of recon ? [output, recon] : [output]) opened.push(await openProduct(assignment, path));
    const frames: FrameQuality[] = [];
    for await (const original of readFrames(assignment)) {
      const decoded = await opened[0].read(frames.length);
      const difference = recon && firstDifference(await opened[1].read(frames.length), decoded);
      if (difference) {
        const where = `in frame ${frames.length + 1}: ${describeDifference(difference)}`;
        throw new JobError(`the decoder disagrees with the encoder ${where}`);
      }
      frames.push(measureFrame(original, decoded, assignment.source.format.bitDepth, assignment.measures));
    }
    return frames;
  } finally {
    for (const product of opened) await product.close();
  }
}

/** What the placeholders stand for, with the files in a scratch folder. */
function placeholderValues({ job, source: { format }, coder }: Assignment<OutsideCoder>, scratch: string) {
  const file = (name: string) => join(scratch, `${name}.${coder.container}`);
  return {
    ...format,
    input: file('input'),
    recon: file('recon'),
    output: file('output'),
    stream: join(scratch, 'stream.bin'),
    qp: job.qp,
    frames: job.frames,
    fps: format.frameRate[0] / format.frameRate[1],
  };
}

async function inScratchFolder<T>(work: (scratch: string) => Promise<T>): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'intralab-'));
  const cleanUp = () => {
    running?.kill('SIGKILL');
    rmSync(scratch, { recursive: true, force: true });
  };
  // However this process is stopped, the program and its large files go with it.
  const onSignal = () => {
    cleanUp();
    process.kill(process.pid, 'SIGKILL');
  };
  process.on('exit', cleanUp).on('SIGINT', onSignal).on('SIGTERM', onSignal);
  try {
    return await work(scratch);
  } finally {
    process.off('exit', cleanUp).off('SIGINT', onSignal).off('SIGTERM', onSignal);
    cleanUp();
  }
}

export function measureOutsideStream(assignment: Assignment<OutsideCoder>, stream: Uint8Array): Promise<JobQuality> {
  return inScratchFolder(async (scratch) => {
    const { coder, source } = assignment;
    const values = placeholderValues(assignment, scratch);
    writeFileSync(values.stream, stream);
    await runProgram(fillIn(coder.decode, values), coder.folder, values.output);
    return jobQuality(await measure(assignment, values.output), source.format.bitDepth);
  });
}

export function runOutsideJob(assignment: Assignment<OutsideCoder>): Promise<Measurement> {
  return inScratchFolder(async (scratch) => {
    const { coder, repeat, cache, maxStreamBytes } = assignment;
    const { format } = assignment.source;
    const values = placeholderValues(assignment, scratch);
    await writeInput(assignment, values.input);
    const encode = await timeRepeats(repeat, () =>
      runProgram(fillIn(coder.encode, values), coder.folder, values.stream),
    );
    rmSync(values.input, { force: true });
    const bits = 8 * statSync(values.stream).size;
    const streamHash =
      bits / 8 <= maxStreamBytes ? new StreamStore(cache).write(readFileSync(values.stream)) : undefined;
    const decode = await timeRepeats(repeat, () =>
      runProgram(fillIn(coder.decode, values), coder.folder, values.output),
    );
    const hasRecon = placeholdersIn(coder.encode).includes('recon');
    const frames = await measure(assignment, values.output, hasRecon ? values.recon : undefined);
    const quality = jobQuality(frames, format.bitDepth);
    return { bits, headerBits: 0, ...quality, encode, decode, streamHash, ...(!hasChildClock && { wallClock: true }) };
  });
}
