import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { ENGINE_FLAGS } from '../../engine.js';
import { compiledAmong } from '../../plugin/compiled.js';
import type { Assignment } from './job.js';
import type { Reply } from './reply.js';
import type { Request } from './worker.js';

/** How long a process may take to stop when asked, before it is killed. */
const GRACE_MILLISECONDS = 2000;
const KEPT_OUTPUT = 64_000;
export const NODE_FLAGS = [
  // These print the stack of a plugin that calls exit, or that SIGINT catches in a loop.
  '--trace-exit',
  '--trace-sigint',
  // The codecs' memories count against the heap's limit, which starts so low that each job would pay for a full
  // collection.
  '--initial-old-space-size=128',
  ...ENGINE_FLAGS,
];

export type Answer = Reply & { readonly timedOut?: boolean; readonly output?: string };

/**
 * A process that runs one job at a time. Being a process, it has CPU time of its own, and a plugin's crash or endless
 * loop takes nothing else with it. It starts when first needed, and again after it has died.
 */
export class WorkerProcess {
  private child?: ChildProcess;
  private output = '';

  async run(assignment: Assignment, timeoutSeconds: number): Promise<Answer> {
    const request: Request = { assignment, compiled: this.child ? [] : compiledAmong(assignment.code.plugins) };
    const child = this.child ?? this.start();
    let timedOut = false;
    const timer = setTimeout(
      () => {
        timedOut = true;
        void this.stop('SIGINT');
      },
      Math.min(1000 * timeoutSeconds, 2 ** 31 - 1),
    );
    const settled = new AbortController();
    const { signal } = settled;
    try {
      child.send(request, () => {});
      return await Promise.race<Answer>([
        once(child, 'message', { signal }).then(([reply]) => ({ ...reply, output: this.takeOutput() })),
        once(child, 'close', { signal }).then(([code, killer]) => {
          const death = killer ? `was killed by ${killer}` : `exited with code ${code}`;
          const cause = timedOut ? `stopped after the timeout of ${timeoutSeconds} s` : `the worker ${death}`;
          return { error: `${cause}\n${this.takeOutput().slice(-4000)}`.trim(), timedOut };
        }),
      ]);
    } finally {
      clearTimeout(timer);
      settled.abort();
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MILLISECONDS);
    child.kill(signal);
    await new Promise((resolve) => child.once('exit', resolve));
    clearTimeout(timer);
  }

  private start(): ChildProcess {
    const child = fork(new URL('./worker.js', import.meta.url), {
      execArgv: NODE_FLAGS,
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    this.output = '';
    for (const pipe of [child.stdout, child.stderr]) {
      pipe?.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT);
      });
    }
    child.once('exit', () => {
      if (this.child === child) this.child = undefined;
    });
    this.child = child;
    return child;
  }

  private takeOutput(): string {
    const { output } = this;
    this.output = '';
    return output;
  }
}
