// The files that a path or a glob stands for. None may drop out unnoticed, since that would change a mean.
import { type Dirent, existsSync, lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { InputError } from '../../errors.js';
import { fileError } from '../../picture/file-error.js';
import { portablePath } from '../file/document.js';

/** Why a path that is listed in its folder cannot be reached, if it cannot. */
function obstacle(path: string): string | undefined {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) return undefined;
    if (statSync(path, { throwIfNoEntry: false })) return undefined;
    return `${path}: this is a link to ${readlinkSync(path)}, which does not exist`;
  } catch (error) {
    return (fileError(path, error) as Error).message;
  }
}

/** The glob library passes over what it cannot open or follow. Here it is shown such entries, and they are noted. */
function search(pattern: string, cwd: string): { found: string[]; obstacles: string[] } {
  const obstacles: string[] = [];
  const entry = (name: string, isFolder: boolean) =>
    ({ name, isFile: () => !isFolder, isDirectory: () => isFolder, isSymbolicLink: () => false }) as Dirent;
  const showEntry = (folder: string, real: Dirent): Dirent[] => {
    const path = join(folder, real.name);
    if (real.isFile() || real.isDirectory()) return [real];
    if (!obstacle(path)) return statSync(path).isDirectory() ? [real] : [entry(real.name, false)];
    // A broken link may have led to a file or, unless it is named like one, to a folder.
    return (/\.[a-z]{2,4}$/i.test(real.name) ? [false] : [false, true]).map((kind) => entry(real.name, kind));
  };
  const deepest = pattern.includes('**') ? Infinity : pattern.split('/').length - 1;
  const list = (folder: string): Dirent[] => {
    try {
      return readdirSync(folder, { withFileTypes: true }).flatMap((real) => showEntry(folder, real));
    } catch (error) {
      const path = resolve(folder);
      const depth = path.split(/[\\/]/).length - cwd.split(/[\\/]/).length;
      const isAbsent = !obstacle(path) && !existsSync(path);
      if (!isAbsent && depth <= deepest) obstacles.push(obstacle(path) ?? (fileError(path, error) as Error).message);
      return [];
    }
  };
  const fs = { readdirSync: list as unknown as typeof readdirSync };
  const found = globSync(pattern, { cwd, absolute: true, expandDirectories: false, fs }).map((path) => resolve(path));
  return { found, obstacles: [...obstacles, ...found.flatMap((path) => obstacle(path) ?? [])] };
}

/** The absolute paths that a path or glob stands for, sorted the same on every machine. Never none. */
export function matchFiles(written: string, folder: string, where: string, ifNone?: string): string[] {
  const pattern = portablePath(folder, written);
  if (existsSync(resolve(folder, pattern))) return [resolve(folder, pattern)];
  // The folders before the first wildcard are taken literally, whatever characters their names have.
  const parts = pattern.split('/');
  let literal = 0;
  const startOf = (count: number) => resolve(folder, count ? `${parts.slice(0, count).join('/')}/` : '.');
  while (literal < parts.length - 1 && existsSync(startOf(literal + 1))) literal++;
  const rest = parts.slice(literal).join('/');
  const { found, obstacles } = rest ? search(rest, startOf(literal)) : { found: [], obstacles: [] };
  if (obstacles.length > 0) {
    const causes = [...new Set(obstacles)].sort().join('\n  ');
    throw new InputError(`${where}: "${written}" reaches what cannot be read:\n  ${causes}`);
  }
  if (found.length > 0) return found.sort();
  const cause = isDynamicPattern(pattern) ? `no file matches "${written}"` : `there is no file "${written}"`;
  throw new InputError(`${where}: ${ifNone ?? cause} (looked from ${folder})`);
}
