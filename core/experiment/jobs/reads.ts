// Planning finds the files that a plugin names. Those whose paths it puts together show only when it reads them.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MODEL_EXTENSION } from '../../network/file.js';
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
/** These count only when they find nothing: what is found will be read. */
const PROBES = ['existsSync', 'statSync', 'accessSync'];
const LOADER = /[\\/]node_modules[\\/]jiti[\\/]/;
/** It reads a model on a plugin's behalf. */
const CODEC = /[\\/]dist[\\/]core[\\/]joined\.js$/;
/** What the system tells of itself is no input. */
const SYSTEM_FILE = /^\/(proc|sys)\//;
const UNREADABLE = 'unreadable';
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
    return UNREADABLE;
  }
}

/** The files on the way to `callee`, nearest first and without Node's own. */
function callersOf(callee: (...args: never[]) => unknown): string[] {
  const { prepareStackTrace } = Error;
  const trace: { stack?: (string | undefined)[] } = {};
  Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName());
  Error.captureStackTrace(trace, callee);
  const names = trace.stack ?? [];
  Error.prepareStackTrace = prepareStackTrace;
  return names.flatMap((name) =>
    !name || name.startsWith('node:') ? [] : name.startsWith('file:') ? fileURLToPath(name) : name,
  );
}

/** The path of a call's first argument, unless that is an open file. */
function pathOf(target: unknown): string | undefined {
  if (target instanceof URL) return fileURLToPath(target);
  return typeof target === 'string' || Buffer.isBuffer(target) ? String(target) : undefined;
}

/** Who reads `path` by calling the function `name` of `node:fs`; undefined if the call is no read that counts. */
function readerOf(callers: readonly string[], name: string, path: string, flags: unknown): string | undefined {
  if (SYSTEM_FILE.test(path) || (name.startsWith('open') && typeof flags === 'string' && !flags.startsWith('r')))
    return undefined;
  // The loader reads a required file on its caller's behalf, but searches for it on its own.
  const isModule = name === 'readFileSync' && !path.endsWith('package.json') && !LOADER.test(path);
  const isModel = path.endsWith(MODEL_EXTENSION);
  return callers.find((file) => !(isModel && CODEC.test(file)) && !(isModule && LOADER.test(file)));
}

/** Follows, for the life of this process, what the given source files read through `node:fs`. */
export class ReadLog {
  private readonly byReader = new Map<string, Map<string, string>>();

  constructor(sources: Fingerprint) {
    for (const owner of [fs, fs.promises]) {
      for (const name of [...READERS, ...PROBES].filter((key) => key in owner)) {
        const apply = (original: (...args: unknown[]) => unknown, self: unknown, args: unknown[]): unknown => {
          const path = pathOf(args[0]);
          const reader = path && readerOf(callersOf(apply), name, path, args[1]);
          if (reader && reader in sources && !(PROBES.includes(name) && fs.existsSync(path))) this.note(reader, path);
          return Reflect.apply(original, self, args);
        };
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

  private note(reader: string, path: string): void {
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
  // A run accepts its own results if they used a scratch file, or one that only the cluster's nodes have.
  const holds = (path: string, state: string, isSameRun: boolean) =>
    state === stateNow(path) || (isSameRun && (state === UNSTEADY || stateNow(path) === UNREADABLE));
  return ({ place, states }, coder, isSameRun) =>
    place === placeOf(coder) && Object.entries(states).every(([path, state]) => holds(path, state, isSameRun));
}
