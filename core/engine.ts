import { setFlagsFromString } from 'node:v8';

/**
 * Node 20 compiles the search in a quarter of a short encode's time. With these flags it does less of that, and the
 * compiled code is as fast. Other versions of the engine are left as they are.
 */
export const ENGINE_FLAGS = process.versions.v8.startsWith('11.')
  ? ['--no-turbo-loop-peeling', '--max-inlined-bytecode-size-cumulative=500']
  : [];

/** For our own commands only: the flags hold for the whole process. */
export function tuneEngine(): void {
  for (const flag of ENGINE_FLAGS) setFlagsFromString(flag);
}
