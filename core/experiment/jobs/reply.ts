// What a worker does with one assignment.
import { Worker } from 'node:worker_threads';
import { InputError } from '../../errors.js';
import { StreamStore } from '../cache/streams.js';
import { changedFiles } from '../fingerprint.js';
import { type Assignment, type Coder, JobError, type JobQuality, type Measurement } from './job.js';
import { ReadLog, type Reads } from './reads.js';

/** A job that was coded, or the quality of a stream that was only to be measured. */
type Product = { readonly measurement: Measurement } | JobQuality;

export type Reply = (Product & { readonly reads?: Reads }) | { readonly error: string };

/** Files that differed from the plan when this process loaded them. Putting them back does not change its code. */
const loadedWrong = new Set<string>();
const loaded = new Set<Coder['kind']>();
const parent = process.ppid;
/** Set up with the first job that may run outside plugins. */
let readLog: ReadLog | undefined;

async function work(assignment: Assignment): Promise<Product> {
  const { coder, cache, keptStream } = assignment;
  const stream = keptStream && new StreamStore(cache).read(keptStream);
  if (coder.kind === 'codec') {
    const { measureCodecStream, runCodecJob } = await import('./codec-job.js');
    const own = { ...assignment, coder };
    return stream ? measureCodecStream(own, stream) : { measurement: await runCodecJob(own) };
  }
  const { measureOutsideStream, runOutsideJob } = await import('./outside-job.js');
  const outside = { ...assignment, coder };
  return stream ? measureOutsideStream(outside, stream) : { measurement: await runOutsideJob(outside) };
}

/** Files are checked after the work, when all that it used has been read: a result is never filed under other code. */
async function perform(assignment: Assignment): Promise<Product> {
  const { coder, code, plugins } = assignment;
  if (plugins.specifiers.length > 0 && !readLog) {
    new Worker(new URL('./orphan-guard.js', import.meta.url), { workerData: { parent }, execArgv: [] }).unref();
    readLog = new ReadLog(code.plugins);
  }
  const product = await work(assignment);
  if (!loaded.has(coder.kind)) {
    for (const file of changedFiles({ ...code.core, ...code.plugins })) loadedWrong.add(file);
    loaded.add(coder.kind);
  }
  const used = [...loadedWrong].filter((file) => file in code.core || file in coder.files);
  const [changed] = [...used, ...changedFiles(coder.files)];
  if (!changed) return product;
  const hint = /\.([cm]?[jt]s|wasm)$/.test(changed) ? '' : '; if the jobs write this file, delete it before a run';
  throw new JobError(`${changed} has changed since the run was planned${hint}`);
}

function describe(error: unknown): string {
  if (error instanceof JobError || error instanceof InputError) return error.message;
  return error instanceof Error ? (error.stack ?? error.message) : `threw ${String(error)}`;
}

export function replyTo(assignment: Assignment): Promise<Reply> {
  return perform(assignment).then(
    (product) => ({ ...product, reads: readLog?.of(assignment.coder) }),
    (error) => ({ error: describe(error) }),
  );
}
