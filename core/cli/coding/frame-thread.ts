// A thread of `encode --jobs`: it has an encoder of its own, and answers each picture with its coded form.
import { parentPort, workerData } from 'node:worker_threads';
import { Encoder, type EncoderOptions } from '../../encoder/encoder.js';
import type { Picture } from '../../picture/picture.js';
import { loadPlugins } from '../../plugin/load.js';

export interface ThreadSetup extends Omit<EncoderOptions, 'registry'> {
  readonly plugins?: readonly string[];
}

const { plugins, ...options } = workerData as ThreadSetup;
const encoder = new Encoder({ ...options, registry: await loadPlugins(plugins) });
parentPort?.on('message', (picture: Picture) => parentPort?.postMessage(encoder.encode(picture)));
