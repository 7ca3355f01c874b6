// A user's project in a temporary folder, driven through the built command line.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { onTestFinished } from 'vitest';
import type { Summary } from '../../core/experiment/summary.js';
import { runHere } from '../cli/here.js';
import { MAIN } from '../cli/spawn.js';

/** An 8-bit 4:2:0 Y4M clip with edges, gradients and noise that differ by seed and by frame. */
export function clip({ width = 48, height = 32, frames = 1, seed = 1, flat = false } = {}): Buffer {
  let state = seed;
  const noise = () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 16) % 24;
  };
  const parts = [Buffer.from(`YUV4MPEG2 W${width} H${height} F25:1 C420jpeg\n`)];
  for (let frame = 0; frame < frames; frame++) {
    parts.push(Buffer.from('FRAME\n'));
    for (const scale of [1, 2, 2]) {
      const [columns, rows] = [Math.ceil(width / scale), Math.ceil(height / scale)];
      const sample = (i: number) => {
        const [x, y] = [i % columns, Math.floor(i / columns)];
        return 40 + 70 * (Math.floor((x + seed * y + 3 * frame) / 11) % 2) + ((2 * y + x) % 80) + noise();
      };
      parts.push(Buffer.from(Array.from({ length: columns * rows }, (_, i) => (flat ? 128 : sample(i)))));
    }
  }
  return Buffer.concat(parts);
}

/** A padder plugin whose `pad` runs `before`, then fills the gaps with `value`. */
export function padder(name: string, { imports = '', before = '', value = '77' } = {}): string {
  return `import { definePadder } from 'intralab/plugin';
${imports}
export default definePadder({
  name: '${name}',
  version: '1',
  description: 'for a test',
  create: () => ({
    pad(line, gaps) {
      ${before}
      for (const gap of gaps.all) for (let i = gap.start; i < gap.end; i++) line.samples[i] = ${value};
    },
  }),
});
`;
}

/** While the file that GATE names exists, this padder waits, and says so by making the file GATE.reached. */
export const GATED_PADDER = padder('gated', {
  imports: "import { existsSync, writeFileSync } from 'node:fs';",
  before: `while (process.env.GATE && existsSync(process.env.GATE)) {
        writeFileSync(process.env.GATE + '.reached', process.env.SLURM_JOB_ID ? process.env.SLURM_ARRAY_JOB_ID + '_' + process.env.SLURM_ARRAY_TASK_ID : 'local');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      }`,
});

/** Predicts from what its search saw of the source, which it keeps in a variable of its module. */
export const LEAKING_PREDICTOR = `import { definePredictor } from 'intralab/plugin';
const seen = new Map();
const key = ({ x, y, width, height, planes }) => [x, y, width, height, planes[0].stride].join();
export default definePredictor({
  name: 'leak', version: '1', description: 'for a test',
  create: () => ({
    modes: [{ name: 'source' }],
    scoreIsEstimate: true,
    score(block, line, source, batch) {
      seen.set(key(block), source.samples[0]);
      batch.costs[0] = 0;
    },
    predict: (mode, block, line, out) => out.samples.fill(seen.get(key(block)) ?? 0),
  }),
});`;

/** Starting workers is much of a tiny run's time, so a test gets one unless it asks for more. */
export const FEW_WORKERS = ['--jobs', '1'];

export class Project {
  readonly root: string;
  main = MAIN;
  env: NodeJS.ProcessEnv = { ...process.env };
  private isApart = false;

  /** Objects are written as JSON. Two small pictures are always there. */
  constructor(files: Record<string, unknown> = {}, folderName = 'project') {
    const parent = realpathSync(mkdtempSync(join(tmpdir(), 'intralab-test-')));
    onTestFinished(() => rmSync(parent, { recursive: true, force: true, maxRetries: 5 }));
    this.root = join(parent, folderName);
    this.write({ 'pictures/a.y4m': clip({ seed: 1 }), 'pictures/b.y4m': clip({ seed: 2 }), ...files });
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Record<string, unknown>): void {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(this.path(name), isRaw ? content : JSON.stringify(content));
    }
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  summary(folder = 'results/e'): Summary {
    return JSON.parse(this.read(`${folder}/summary.json`));
  }

  /** `launcher` is a command that ends by running its arguments. */
  start(args: string[], launcher: string[] = []) {
    const [program, ...rest] = [...launcher, process.execPath, this.main, ...args];
    const child = spawn(program, rest, { cwd: this.root, env: this.env });
    onTestFinished(() => void child.kill());
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    const finished = new Promise<typeof output & { code: number | null }>((resolve) =>
      child.on('close', (code) => resolve({ ...output, code })),
    );
    return { child, output, finished };
  }

  /** From now on each command gets a process of its own, and so does each worker. */
  apart(): this {
    this.isApart = true;
    return this;
  }

  /** A command runs in the test's own process, which is several times quicker, unless it needs another. */
  cli(...args: string[]) {
    const needsProcess = this.isApart || this.main !== MAIN || !isDeepStrictEqual(this.env, { ...process.env });
    return needsProcess ? this.start(args).finished : runHere(args, this.root);
  }

  /** Runs `e.json5`, which must succeed. */
  async run(...args: string[]) {
    const result = await this.cli('run', 'e.json5', ...(args.includes('--slurm') ? [] : FEW_WORKERS), ...args);
    if (result.code !== 0) throw new Error(`exit code ${result.code}\n${result.stderr}`);
    return result;
  }

  /** How many of each variant's jobs are cached. */
  async cached(...args: string[]): Promise<Record<string, number>> {
    const { stdout } = await this.run('--dry-run', '--no-trial', ...args);
    return Object.fromEntries(
      [...stdout.matchAll(/^(\S+) +\d+ +(\d+)$/gm)].map(([, name, count]) => [name, Number(count)]),
    );
  }
}

/** What must not depend on where or when the jobs ran. */
export const outcomeOf = ({ points, tools, breakdowns, streams, comparisons }: Summary) => ({
  points: points.map(({ encode, decode, ...rest }) => rest),
  rates: comparisons.map(({ overall }) => overall.metrics),
  tools,
  breakdowns,
  streams,
});

export const PATIENCE = { timeout: 600_000, interval: 50 };
