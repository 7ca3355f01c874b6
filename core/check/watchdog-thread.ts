// The watchdog's own thread: waits for one call to use up its CPU time, then stops the main thread.
import { Session } from 'node:inspector';
import { workerData } from 'node:worker_threads';
import type { WatchOrders } from './watchdog.js';

const { counter, seconds, expression } = workerData as WatchOrders;
let seen = { count: 0, usage: process.cpuUsage() };

const timer = setInterval(() => {
  const count = Atomics.load(counter, 0);
  if (count !== seen.count || (count & 1) === 0) seen = { count, usage: process.cpuUsage() };
  const { user, system } = process.cpuUsage(seen.usage);
  if (user + system < 1e6 * seconds) return;
  clearInterval(timer);
  const session = new Session();
  session.connectToMainThread();
  session.post('Runtime.evaluate', { expression });
  session.post('Runtime.terminateExecution');
  session.disconnect();
}, 250);
