import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/core/cli/main.js', import.meta.url));

/** Runs the built command line. `bytes` is its standard output undecoded. */
export function intralab(args, input?) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { input });
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}

/** Windows has no sh and no signals that a process can catch, and symbolic links to files need a privilege there. */
export const isWindows = process.platform === 'win32';
