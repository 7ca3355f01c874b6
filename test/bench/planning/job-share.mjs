// For workers.mjs: prints the share of the anchor's jobs that is not their encode, after one job to warm up.
import { runCodecJob } from '../../../dist/core/experiment/jobs/codec-job.js';
import { cpuSeconds } from '../../../dist/core/experiment/jobs/timing.js';
import { prepare } from '../../../dist/core/experiment/run.js';

const { workload, groups } = await prepare(process.argv[2], JSON.parse(process.argv[3]));
const jobs = groups.flat().filter(({ variant }) => variant === 'anchor');
const run = (job) =>
  runCodecJob({ ...workload, job, coder: workload.coders.anchor, source: workload.sources[job.input] });
await run(jobs[0]);
const start = cpuSeconds();
let encoding = 0;
for (const job of jobs) encoding += (await run(job)).encode.median;
console.log(1 - encoding / (cpuSeconds() - start));
