import { existsSync, readFileSync } from 'node:fs';
import { Bench } from 'tinybench';
import type { Seconds } from '../summary.js';

const THREAD_STATISTICS = '/proc/thread-self/schedstat';
const threadNanoseconds = () => Number.parseInt(readFileSync(THREAD_STATISTICS, 'latin1'), 10);
const hasThreadClock = existsSync(THREAD_STATISTICS) && threadNanoseconds() > 0;

/**
 * CPU time of this thread where the system tells it, else of the process. The other threads compile and collect
 * garbage for earlier work, at moments of their own choosing, and can double the time of a short decode.
 */
export function cpuSeconds(): number {
  // Asking for the process's time also makes Linux bring the thread's count up to date.
  const { user, system } = process.cpuUsage();
  return hasThreadClock ? threadNanoseconds() / 1e9 : (user + system) / 1e6;
}

/** Runs `pass`, which returns the seconds that it measured, `repeat` times. Warming up is the caller's part. */
export async function timeRepeats(repeat: number, pass: () => Promise<number>): Promise<Seconds> {
  const bench = new Bench({ iterations: repeat, time: 0, warmup: false, throws: true });
  bench.add('pass', async () => ({ overriddenDuration: 1000 * (await pass()) }), { async: true });
  const [{ result }] = await bench.run();
  if (result.state !== 'completed') throw new Error(`timing ended as ${result.state}`);
  const { p50, min, max } = result.latency;
  return { median: p50 / 1000, ...(repeat > 1 && { range: [min / 1000, max / 1000] }) };
}
