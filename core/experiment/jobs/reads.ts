// Planning finds the files that a plugin names. Those whose paths it puts together show only when it reads them.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Fingerprint, hashFile, isFile } from '../fingerprint.js';
import { hashValue } from '../hash.js';
import type { Coder } from './job.js';

/** What a job's plugins read beyond the files in its key. */
export interface Reads {
  /** A hash of where the plugins lay: a copy of them elsewhere would read other files. */
  readonly place: string;
  /** By path, absolute or relative as the plugin gave it. */
  readonly states: Readonly<Record<string, string>>;
}

const READERS = ['readFile', 'readFileSync', 'open', 'openSync', 'createReadStream', 'readdir', 'readdirSync'];
/** The state of a file that changed after it was read, such as a scratch file. No later run trusts it. */
const UNSTEADY = 'unsteady';
const MAX_PATHS = 10_000;

const steady = (earlier: string | undefined, state: string): string =>
  (earlier ?? state) === state ? state : UNSTEADY;
const placeOf = ({ files }: Coder): string => hashValue(Object.keys(files));

function stateOf(path: string): string {
  try {
    return isFile(path) ? hashFile(path) : hashValue(fs.readdirSync(path).sort());
  } catch {
    return 'unreadable';
  }
}

/** The file of the code that called `callee`. */
function callerOf(callee: (...args: never[]) => unknown): string | undefined {
  const { prepareStackTrace } = Error;
  const trace: { stack?: (string | undefined)[] } = {};
  Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName());
  Error.captureStackTrace(trace, callee);
  const file = trace.stack?.find((name) => name && !name.startsWith('node:'));
  Error.prepareStackTrace = prepareStackTrace;
  return file?.startsWith('file:') ? fileURLToPath(file) : file;
}

/** Follows, for the life of this process, what the given source files read through `node:fs`. */
export class ReadLog {
  private readonly byReader = new Map<string, Map<string, string>>();

  constructor(sources: Fingerprint) {
    const apply = (reader: (...args: unknown[]) => unknown, self: unknown, args: unknown[]): unknown => {
      const caller = callerOf(apply);
      const isWriting = reader.name.startsWith('open') && typeof args[1] === 'string' && !args[1].startsWith('r');
      if (caller && caller in sources && !isWriting) this.note(caller, args[0]);
      return Reflect.apply(reader, self, args);
    };
    for (const owner of [fs, fs.promises]) {
      for (const name of READERS.filter((key) => key in owner)) {
        Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), { apply }));
      }
    }
    syncBuiltinESMExports();
  }

  /** All that a variant's plugins have read so far, since they may have kept it from an earlier job. */
  of(coder: Coder): Reads | undefined {
    const states: Record<string, string> = {};
    for (const [path, state] of Object.keys(coder.files).flatMap((file) => [...(this.byReader.get(file) ?? [])])) {
      if (!(resolve(path) in coder.files)) states[path] = steady(states[path], steady(state, stateOf(path)));
    }
    return Object.keys(states).length > 0 ? { place: placeOf(coder), states } : undefined;
  }

  private note(reader: string, target: unknown): void {
    if (typeof target === 'number' || (target instanceof Object && 'fd' in target)) return;
    const path = target instanceof URL ? fileURLToPath(target) : String(target);
    const states = this.byReader.get(reader) ?? new Map<string, string>();
    this.byReader.set(reader, states);
    if (states.size >= MAX_PATHS) states.set('.', UNSTEADY);
    else states.set(path, steady(states.get(path), stateOf(path)));
  }
}

/** Tells whether a variant's plugins would read the same again. It looks at each path once. */
export function readsChecker(): (reads: Reads, coder: Coder, isSameRun: boolean) => boolean {
  const current = new Map<string, string>();
  const stateNow = (path: string) => current.get(path) ?? current.set(path, stateOf(path)).get(path);
  return ({ place, states }, coder, isSameRun) =>
    place === placeOf(coder) &&
    Object.entries(states).every(([path, state]) => (state === UNSTEADY ? isSameRun : state === stateNow(path)));
}
