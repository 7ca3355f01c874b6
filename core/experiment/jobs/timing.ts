import { Bench } from 'tinybench';
import type { Seconds } from '../summary.js';

/** User and system time of this process. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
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
