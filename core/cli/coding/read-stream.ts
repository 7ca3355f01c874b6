import { createReadStream } from 'node:fs';
import { decodeStream } from '../../decoder/decoder.js';
import type { TraceLevel } from '../../decoder/tracer.js';
import { StreamError } from '../../errors.js';
import { fileError } from '../../picture/file-error.js';
import type { PluginRegistry } from '../../plugin/registry.js';

/** Decodes a file, or standard input for `-`, and names it in every error. */
export async function* decodeNamed(path: string, registry: PluginRegistry, trace?: TraceLevel) {
  const name = path === '-' ? 'standard input' : path;
  const chunks = path === '-' ? process.stdin : createReadStream(path);
  try {
    yield* decodeStream(chunks, registry, { trace });
  } catch (error) {
    throw error instanceof StreamError ? new StreamError(`${name}: ${error.message}`) : fileError(name, error);
  } finally {
    chunks.destroy();
  }
}
