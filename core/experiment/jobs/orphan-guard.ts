// A thread that ends its worker once the run is gone. The worker itself cannot notice while a plugin loops forever.
import { workerData } from 'node:worker_threads';

setInterval(() => {
  try {
    // Where orphans are adopted the parent changes; elsewhere, asking for a process that is gone throws.
    if (process.ppid === workerData.parent && process.kill(workerData.parent, 0)) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 1000);
