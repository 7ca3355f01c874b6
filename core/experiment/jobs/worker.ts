// The entry point of a worker process: one assignment in, one reply out, until the parent goes away.
import { type CompiledFile, keepCompiled } from '../../plugin/compiled.js';
import type { Assignment } from './job.js';
import { replyTo } from './reply.js';

export interface Request {
  readonly assignment: Assignment;
  /** The outside plugins as the parent compiled them. They come with the first assignment. */
  readonly compiled: readonly CompiledFile[];
}

Error.stackTraceLimit = 20;
process.on('disconnect', () => process.exit());
process.on('message', async ({ assignment, compiled }: Request) => {
  for (const file of compiled) keepCompiled(file);
  const reply = await replyTo(assignment);
  process.send?.(reply, () => {});
});
