// For workers.mjs: prints two shares of the anchor's jobs, after one job to warm up. The first is decoding and metrics,
// the second all but the encode.
import { runCodecJob } from '../../../dist/core/experiment/jobs/codec-job.js';
import { readFrames } from '../../../dist/core/experiment/jobs/frames.js';
import { cpuSeconds } from '../../../dist/core/experiment/jobs/timing.js';
import { prepare } from '../../../dist/core/experiment/run.js';
import { measureFrame } from '../../../dist/core/metrics/quality.js';

const { workload, groups } = await prepare(process.argv[2], JSON.parse(process.argv[3]));
const assignments = groups
  .flat()
  .filter(({ variant }) => variant === 'anchor')
  .map((job) => ({ ...workload, job, coder: workload.coders.anchor, source: workload.sources[job.input] }));

/** A job does not time its metrics, so they are taken once more. Their cost does not depend on the samples. */
async function secondsToMeasure(assignment) {
  let seconds = 0;
  for await (const picture of readFrames(assignment)) {
    const copy = structuredClone(picture);
    const start = cpuSeconds();
    measureFrame(picture, copy, assignment.source.format.bitDepth, workload.measures);
    seconds += cpuSeconds() - start;
  }
  return seconds;
}

await runCodecJob(assignments[0]);
const total = { job: 0, encode: 0, decodeAndMeasure: 0 };
for (const assignment of assignments) {
  const start = cpuSeconds();
  const { encode, decode } = await runCodecJob(assignment);
  total.job += cpuSeconds() - start;
  total.encode += encode.median;
  total.decodeAndMeasure += decode.median + (await secondsToMeasure(assignment));
}
console.log(JSON.stringify([total.decodeAndMeasure / total.job, 1 - total.encode / total.job]));
