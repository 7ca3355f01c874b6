// What the lab adds to the codec's time, and whether its times can be believed:
// `node test/bench/planning/workers.mjs [--variants N] [--base vvc] PICTURE...`, on a quiet machine with at least two cores.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { NODE_FLAGS } from '../../../dist/core/experiment/jobs/worker-process.js';
import { runExperiment } from '../../../dist/core/run.js';

const { values, positionals: inputs } = parseArgs({
  options: { variants: { type: 'string', default: '1' }, base: { type: 'string', default: 'hevc' } },
  allowPositionals: true,
});
const folder = mkdtempSync(join(tmpdir(), 'intralab-bench-'));
const file = join(folder, 'self.json5');
const options = { inputs, cache: join(folder, 'cache'), fresh: true };
const percent = (share) => `${(100 * share).toFixed(1)}%`;

async function anchorAgainstItself(jobs) {
  const start = performance.now();
  const { comparisons, failures, points } = await runExperiment(file, { ...options, jobs });
  if (failures.length > 0) throw new Error(failures[0].message);
  const seconds = (performance.now() - start) / 1000;
  const coding = points.reduce((sum, { encode, decode }) => sum + encode.median + decode.median, 0);
  const { metrics, encodeTime, decodeTime } = comparisons[0].overall;
  console.log(
    `--jobs ${jobs}: ${seconds.toFixed(1)} s for ${coding.toFixed(1)} CPU seconds of coding; ` +
      `the anchor against itself reads ${metrics.psnr_y.bdRate?.toFixed(2)}%, encode ${percent(encodeTime.ratio)}, decode ${percent(decodeTime.ratio)}`,
  );
  return { jobs, seconds, coding };
}

/** Runs the anchor's jobs in a process of its own, started as a worker is, so that all of a job's CPU time is seen. */
function shareOutsideEncoding(metrics) {
  const script = fileURLToPath(new URL('job-share.mjs', import.meta.url));
  const settings = JSON.stringify({ ...options, set: [`metrics=${JSON.stringify(metrics)}`] });
  const [share, wider] = JSON.parse(execFileSync(process.execPath, [...NODE_FLAGS, script, file, settings]));
  console.log(
    `decoding and measuring ${metrics.join(', ')}: ${percent(share)} of a job; ` +
      `${percent(wider)} with reading, set-up and checking`,
  );
}

try {
  if (inputs.length === 0) throw new Error('name the pictures to code');
  const variants = Object.fromEntries(Array.from({ length: Number(values.variants) }, (_, i) => [`again-${i}`, {}]));
  writeFileSync(file, JSON.stringify({ anchor: { base: values.base }, variants, inspector: false }));
  // In this order, a steady drift in the machine's speed cancels.
  const runs = [];
  for (const jobs of [1, 2, 2, 1]) runs.push(await anchorAgainstItself(jobs));
  const total = (jobs, key) => runs.reduce((sum, run) => sum + (run.jobs === jobs ? run[key] : 0), 0);
  const speedUp = total(1, 'seconds') / total(2, 'seconds');
  // The same coding takes more CPU time where two cores share a processor's parts, or the host is busy.
  const slowing = total(2, 'coding') / total(1, 'coding');
  console.log(
    `two workers are ${speedUp.toFixed(2)} times as fast as one; each codes in ${percent(slowing)} of one's CPU time, ` +
      `and at 100% they would be ${(speedUp * slowing).toFixed(2)} times as fast`,
  );
  shareOutsideEncoding(['psnr']);
  shareOutsideEncoding(['psnr', 'ssim', 'ms-ssim']);
} finally {
  rmSync(folder, { recursive: true });
}
