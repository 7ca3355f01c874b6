// What one task of the array runs: `node task.js ROUND_FOLDER INDEX`.

import { cachedResults } from '../cache/results.js';
import { changedFiles, changedVariables } from '../fingerprint.js';
import { executeJobs } from '../jobs/execute.js';
import { Round, type TaskStatus } from './round.js';

// Slurm signals a cancelled task's processes one by one. A worker that dies of that has not failed, so a failure is
// reported only once this process has outlived it by a moment; otherwise the job counts as lost, and is run again.
const OUTLIVE_MILLISECONDS = 1500;

const [folder, index] = process.argv.slice(2);
const round = new Round(folder);
const [workload, jobs] = [round.workload(), round.jobsOf(index)];
const cached = cachedResults(workload, jobs);
const pending = jobs.filter(({ key }) => !cached.has(key));
const status: TaskStatus = { index, done: 0, failures: {} };

const coders = Object.values(workload.coders);
const [changed] = [
  ...changedFiles(Object.assign({}, workload.code.core, ...coders.map(({ files }) => files))),
  ...coders
    .flatMap((coder) => (coder.kind === 'codec' ? changedVariables(coder.environment) : []))
    .map((name) => `$${name}`),
];
if (changed) {
  const refusal = `the task refused to run: ${changed} has changed since submission, or differs on this node`;
  console.error(refusal);
  round.report({ ...status, failures: Object.fromEntries(pending.map(({ key }) => [key, refusal])) });
  process.exit(1);
}

round.report(status);
await executeJobs(workload, pending, {
  workers: 1,
  onOutput: (text) => process.stderr.write(text),
  onOutcome({ key, variant, input, qp }, outcome) {
    const record = () => {
      console.error(`${variant}, ${input}, QP ${qp}: ${'error' in outcome ? outcome.error : 'done'}`);
      if ('error' in outcome) status.failures[key] = outcome.error;
      status.done = Math.max(status.done, jobs.findIndex((job) => job.key === key) + 1);
      round.report(status);
    };
    if ('error' in outcome) setTimeout(record, OUTLIVE_MILLISECONDS);
    else record();
  },
});
