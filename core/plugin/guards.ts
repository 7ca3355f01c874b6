// Some plugin code must run in the main process. These keep it from ending that process, or holding it for good.
import { createContext, runInContext } from 'node:vm';

/** The real one, for our own use. */
export const { exit } = process;

class ExitError extends Error {}

export class TimeLimitError extends Error {}

/** An exit with code 0 would pass for success. As an error, it is traced like any other. Returns the undoing. */
export function forbidExit(): () => void {
  const before = process.exit;
  process.exit = () => {
    throw new ExitError('a plugin must not call process.exit()');
  };
  return () => {
    process.exit = before;
  };
}

let context: object | undefined;

/** Runs synchronous work that may neither exit nor outlast `seconds`. */
export function contained<T>(seconds: number, work: () => T): T {
  context ??= createContext();
  const allowExit = forbidExit();
  try {
    return runInContext('work()', Object.assign(context, { work }), { timeout: 1000 * seconds, displayErrors: false });
  } catch (error) {
    const isLate = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw isLate ? new TimeLimitError(`stopped after ${seconds} s`) : error;
  } finally {
    allowExit();
  }
}
