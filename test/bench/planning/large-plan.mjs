// Time and memory to plan and summarise 100,000 cached jobs: `node test/bench/planning/large-plan.mjs [VARIANTS]`.
// The cache is filled with made-up results, since only the bookkeeping is measured.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { prepare } from '../../../dist/core/experiment/run.js';
import { Store } from '../../../dist/core/experiment/store.js';

const VARIANTS = Number(process.argv[2] ?? 50);
const INPUTS = Math.ceil(100_000 / 4 / VARIANTS);
const MAIN = fileURLToPath(new URL('../../../dist/core/cli/main.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'intralab-bench-'));

function measure(label, ...args) {
  const report = 'process.on("exit", () => process.stdout.write("\\n" + JSON.stringify(process.resourceUsage())))';
  const start = performance.now();
  const output = execFileSync(process.execPath, ['--import', `data:text/javascript,${report}`, ...args], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output.trim().split('\n').at(-1));
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  console.log(`${label}: ${seconds.toFixed(1)} s (${cpu.toFixed(1)} s of CPU), ${Math.round(maxRSS / 1024)} MB`);
}

function madeUpResult({ qp }, index) {
  const noise = (salt) => Math.sin(index * 12.9898 + salt);
  const psnr = (salt) => 60 - 0.6 * qp + 0.02 * noise(salt);
  const use = { lumaArea: 100, chromaArea: 100, bits: 100 };
  return {
    bits: Math.round(1e6 * 2 ** (-qp / 5) * (1 + 0.004 * noise(0))),
    headerBits: 500,
    quality: { psnr_y: psnr(1), psnr_u: psnr(2), psnr_v: psnr(3), psnr_yuv: psnr(4) },
    encode: { median: 1 + 0.1 * noise(5) },
    decode: { median: 0.03 },
    tools: { planar: use, dc: use, angular: use, fixed: use, quadtree: use, single: use },
    repeat: 1,
    run: 'made-up',
    machine: { host: 'none', cpu: 'none', cores: 1, os: 'none', node: 'none' },
  };
}

try {
  mkdirSync(join(folder, 'pictures'));
  for (let i = 0; i < INPUTS; i++) {
    const picture = Buffer.concat([Buffer.from('YUV4MPEG2 W16 H16 F25:1\nFRAME\n'), Buffer.alloc(384, `${i} `)]);
    writeFileSync(join(folder, 'pictures', `${i}.y4m`), picture);
  }
  const sweep = { padder: ['fixed'], 'padder.value': Array.from({ length: VARIANTS - 1 }, (_, value) => value) };
  const file = join(folder, 'large.json5');
  writeFileSync(file, JSON.stringify({ inputs: ['pictures/*.y4m'], sweep, inspector: false }));
  console.log(`${VARIANTS} variants, ${INPUTS} inputs, 4 QPs`);
  measure('plan, nothing cached', MAIN, 'run', file, '--dry-run', '--no-trial');

  const cache = join(folder, '.intralab');
  const jobs = (await prepare(file, { cache })).groups.flat();
  const store = new Store(cache, 'jobs');
  for (const [index, job] of jobs.entries()) store.write(job.key, madeUpResult(job, index));
  const api = new URL('../../../dist/core/run.js', import.meta.url);
  const script = `import(${JSON.stringify(api)}).then(({ runExperiment }) => runExperiment('large.json5'))`;
  measure(`plan and summarise ${jobs.length} cached jobs`, '--eval', script);
  measure('the same, and write every results file', MAIN, 'run', file);
} finally {
  rmSync(folder, { recursive: true });
}
