import { Console } from 'node:console';
import { join } from 'node:path';
import type { Results } from '../experiment/results/summarise.js';
import { type WriteOptions, writeResults } from '../report/results-folder.js';
import { terminalReport } from '../report/text.js';

/** Plugins also run in this process, to be checked and for the inspector; what they log is no part of the results. */
export function sendLogsToStandardError(): void {
  globalThis.console = new Console(process.stderr);
}

/** The end of `run`, `merge` and `report`. The tables are printed even if the files cannot be written. */
export async function publish(folder: string, results: Results, options: WriteOptions): Promise<void> {
  sendLogsToStandardError();
  try {
    await writeResults(folder, results, { ...options, onNote: console.error });
  } finally {
    process.stdout.write(terminalReport(results.summary));
  }
  console.error(`\nReport: ${join(folder, 'report.html')}`);
}
