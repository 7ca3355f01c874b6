// Runs a command in the test's own process, where the code is loaded and warm. Signals, standard input and what a
// plugin does to its process need a real one: see `spawn.ts`, and `apart` in `../experiment/project.ts`.
import { Console } from 'node:console';
import { vi } from 'vitest';
import { runCommand } from '../../core/cli/program.js';
import { replyTo } from '../../core/experiment/jobs/reply.js';
import { WorkerProcess } from '../../core/experiment/jobs/worker-process.js';

const asSent = (message) => JSON.parse(JSON.stringify(message));

/** Only built-in plugins are run here. Outside plugins and outside programs get a real worker. */
function workHere() {
  const { run } = WorkerProcess.prototype;
  // A worker keeps its input open between jobs, so the jobs of one process must take turns.
  let latest = Promise.resolve();
  return vi.spyOn(WorkerProcess.prototype, 'run').mockImplementation(async function (assignment, timeout) {
    if (assignment.coder.kind !== 'codec' || assignment.plugins.specifiers.length > 0)
      return run.call(this, assignment, timeout);
    latest = latest.then(() => replyTo(asSent(assignment)));
    return asSent(await latest);
  });
}

function capture(stream: NodeJS.WriteStream, chunks: Buffer[]) {
  return vi.spyOn(stream, 'write').mockImplementation((chunk, ...rest) => {
    chunks.push(Buffer.from(chunk));
    rest.find((argument) => typeof argument === 'function')?.();
    return true;
  });
}

let isRunning = false;

export async function runHere(args: string[], folder = process.cwd()) {
  if (isRunning) throw new Error('commands that run at the same time need processes of their own');
  const [{ console }, { exit, send }, home] = [globalThis, process, process.cwd()];
  const [stdout, stderr] = [[], []];
  process.chdir(folder);
  isRunning = true;
  const spies = [workHere(), capture(process.stdout, stdout), capture(process.stderr, stderr)];
  globalThis.console = new Console(process.stdout, process.stderr);
  // Test plugins tell a worker from the main process by this.
  process.send = undefined;
  try {
    await runCommand(args);
    return { code: process.exitCode ?? 0, stdout: `${Buffer.concat(stdout)}`, stderr: `${Buffer.concat(stderr)}` };
  } finally {
    for (const spy of spies) spy.mockRestore();
    Object.assign(process, { exit, send, exitCode: undefined });
    globalThis.console = console;
    process.chdir(home);
    isRunning = false;
  }
}
