// What the lab adds to the codec's time, and whether its times can be believed:
// `node test/bench/planning/workers.mjs PICTURE...`, on a quiet machine with at least two cores.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCodecJob } from '../../../dist/core/experiment/jobs/codec-job.js';
import { cpuSeconds } from '../../../dist/core/experiment/jobs/timing.js';
import { prepare } from '../../../dist/core/experiment/run.js';
import { runExperiment } from '../../../dist/core/run.js';

const inputs = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'intralab-bench-'));
const file = join(folder, 'self.json5');
const options = { inputs, cache: join(folder, 'cache'), fresh: true };
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function anchorAgainstItself(jobs) {
  const start = performance.now();
  const { comparisons, failures } = await runExperiment(file, { ...options, jobs });
  if (failures.length > 0) throw new Error(failures[0].message);
  const seconds = (performance.now() - start) / 1000;
  const { metrics, encodeTime, decodeTime } = comparisons[0].overall;
  console.log(
    `--jobs ${jobs}: ${seconds.toFixed(1)} s; the anchor against itself reads ${metrics.psnr_y.bdRate?.toFixed(2)}%, ` +
      `encode ${percent(encodeTime.ratio)}, decode ${percent(decodeTime.ratio)}`,
  );
  return seconds;
}

/** Runs the anchor's jobs in this process, so that all of a job's CPU time is seen. */
async function shareOutsideEncoding(metrics) {
  const { workload, groups } = await prepare(file, { ...options, set: [`metrics=${JSON.stringify(metrics)}`] });
  const jobs = groups.flat().filter(({ variant }) => variant === 'anchor');
  const run = (job) =>
    runCodecJob({ ...workload, job, coder: workload.coders.anchor, source: workload.sources[job.input] });
  await run(jobs[0]);
  const start = cpuSeconds();
  let encoding = 0;
  for (const job of jobs) encoding += (await run(job)).encode.median;
  const share = 1 - encoding / (cpuSeconds() - start);
  console.log(`reading, decoding, checking and measuring ${metrics.join(', ')}: ${percent(share)} of a job`);
}

try {
  if (inputs.length === 0) throw new Error('name the pictures to code');
  writeFileSync(file, JSON.stringify({ variants: { again: {} }, inspector: false }));
  const speedUp = (await anchorAgainstItself(1)) / (await anchorAgainstItself(2));
  console.log(`two workers are ${speedUp.toFixed(2)} times as fast as one`);
  await shareOutsideEncoding(['psnr']);
  await shareOutsideEncoding(['psnr', 'ssim', 'ms-ssim']);
} finally {
  rmSync(folder, { recursive: true });
}
