// Decodes the given streams three times, and prints the CPU seconds of the first pass and the mean of the others.
import { readFileSync } from 'node:fs';
import { decodeStream } from '../../dist/core/decoder/decoder.js';
import { tuneEngine } from '../../dist/core/engine.js';
import { loadPlugins } from '../../dist/core/plugin/load.js';

const registry = await loadPlugins();
const streams = process.argv.slice(2).map((file) => readFileSync(file));
tuneEngine();

async function pass() {
  const before = process.cpuUsage();
  for (const stream of streams) for await (const _picture of decodeStream([stream], registry));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

// As in an experiment's worker, one decoder stays open. The engine would otherwise throw its compiled code away.
const open = decodeStream([streams[0]], registry);
await open.next();
console.log(JSON.stringify([await pass(), ((await pass()) + (await pass())) / 2]));
await open.return();
