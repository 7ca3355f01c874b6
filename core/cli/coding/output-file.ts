/** Output that appears whole or not at all. */
import { randomBytes } from 'node:crypto';
import { type BigIntStats, fstatSync, realpathSync, statSync } from 'node:fs';
import { type FileHandle, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { fileError } from '../../picture/file-error.js';

export interface OutputFile {
  write(bytes: Uint8Array): Promise<void>;
  /** Puts the file in place. Until then an earlier file of that name is untouched. */
  commit(): Promise<void>;
  /** Drops what was not committed. */
  close(): Promise<void>;
}

function statOf(path: string | number): BigIntStats | undefined {
  try {
    return typeof path === 'number' ? fstatSync(path, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The path with links followed, as far as it exists. */
function realPath(path: string): string {
  if (statOf(path)) return realpathSync(path);
  return statOf(dirname(path)) ? join(realpathSync(dirname(path)), basename(path)) : resolve(path);
}

/** The same text for all names of one regular file, present or future; nothing for a device or a pipe. */
function identity(path: string | number): string | undefined {
  const info = statOf(path);
  if (info) return info.isFile() ? `${info.dev}:${info.ino}` : undefined;
  return typeof path === 'string' ? realPath(path) : undefined;
}

export function isStandardOutput(path: string): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** Refuses an output that is one of the inputs, or another of the outputs, under any name. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  if (outputs.filter(isStandardOutput).length > 1) throw new InputError('only one output can go to standard output');
  const taken = new Map(inputs.map((input) => [identity(input === '-' ? 0 : input), 'the input']));
  for (const output of outputs) {
    const id = identity(isStandardOutput(output) ? 1 : output);
    if (id !== undefined && taken.has(id)) {
      throw new InputError(`${output}: this would overwrite ${taken.get(id)}. Choose another name.`);
    }
    taken.set(id, 'the other output');
  }
}

/** Opens a file, a pipe or device, or standard output for `-`. A path that cannot be written fails here. */
export async function openOutput(path: string): Promise<OutputFile> {
  if (path === '') throw new InputError('the name of the output is empty');
  if (isStandardOutput(path)) return standardOutput();
  const named = <T>(work: Promise<T>) => work.catch((error) => Promise.reject(fileError(path, error)));
  const info = statOf(path);
  if (/[\\/]$/.test(path)) throw new InputError(`${path}: this is a folder, not a file`);
  if (info && !info.isFile()) {
    const device = await named(open(path, 'w'));
    return { write: (bytes) => named(device.writeFile(bytes)), commit: async () => {}, close: () => device.close() };
  }

  // The bytes gather in a file without a name, so that nothing is left behind even if the process is killed.
  const target = realPath(path);
  const temporary = () => join(dirname(target), `.intralab-${randomBytes(6).toString('hex')}.partial`);
  const name = temporary();
  const spool = await named(open(name, 'wx+'));
  await rm(name);
  return {
    write: (bytes) => named(spool.writeFile(bytes)),
    commit: () => named(publish(spool, temporary(), target)),
    close: () => spool.close(),
  };
}

async function publish(spool: FileHandle, temporary: string, target: string): Promise<void> {
  const earlier = await stat(target).catch(() => undefined);
  const copy = await open(temporary, 'wx', earlier?.mode);
  try {
    const chunk = Buffer.allocUnsafe(1 << 20);
    for (let position = 0; ; ) {
      const { bytesRead } = await spool.read(chunk, 0, chunk.length, position);
      if (bytesRead === 0) break;
      await copy.writeFile(chunk.subarray(0, bytesRead));
      position += bytesRead;
    }
    await copy.sync();
    await copy.close();
    await rename(temporary, target);
  } catch (error) {
    await copy.close();
    await rm(temporary, { force: true });
    throw error;
  }
}

function standardOutput(): OutputFile {
  if (process.stdout.isTTY) throw new InputError('standard output is a terminal. Pipe it, or name a file.');
  return {
    // The command line's own handler deals with a closed or full standard output.
    write: (bytes) => new Promise((done) => process.stdout.write(bytes, () => done())),
    commit: async () => {},
    close: async () => {},
  };
}
