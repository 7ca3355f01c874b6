// From the `inputs` key to a list of files with distinct names.
import { extname } from 'node:path';
import { InputError } from '../../errors.js';
import type { SourceOptions } from '../../picture/options.js';
import type { ExperimentDocument } from '../file/document.js';
import { merge } from '../file/patch.js';
import type { InputGroup } from '../file/schema.js';
import { matchFiles } from './glob.js';

export interface InputFile {
  readonly name: string;
  readonly class?: string;
  readonly path: string;
  readonly options: SourceOptions;
  readonly frames?: number;
  readonly frameSkip: number;
  readonly frameStep: number;
}

/** Base names without extension, lengthened by the extension and then by folders only where two would be equal. */
export function distinctNames(paths: readonly string[]): string[] {
  const candidates = paths.map((path) => {
    const parts = path.split(/[\\/]/).filter(Boolean);
    const tails = parts.map((_, i) => parts.slice(-1 - i).join('/'));
    return tails.flatMap((tail) => [tail.slice(0, tail.length - extname(tail).length), tail]);
  });
  const uses = new Map<string, number>();
  for (const name of candidates.flatMap((list) => [...new Set(list)])) uses.set(name, (uses.get(name) ?? 0) + 1);
  return candidates.map((list) => list.find((name) => uses.get(name) === 1) ?? list[0]);
}

export function listInputFiles(document: ExperimentDocument): InputFile[] {
  const { settings } = document;
  if (!settings.inputs) throw document.error(['inputs'], 'no inputs: list them here, or pass --inputs');
  const { folder } = document.origin(['inputs']);
  const found = new Map<string, Omit<InputFile, 'name'> & { given?: string; where: string }>();
  for (const [index, entry] of settings.inputs.entries()) {
    const where = document.where(['inputs', index]);
    const group: InputGroup = typeof entry === 'string' ? { files: entry } : entry;
    const paths = [group.files].flat().flatMap((pattern) => matchFiles(pattern, folder, where));
    if (group.name && paths.length > 1) throw new InputError(`${where}.name: one name for ${paths.length} files`);
    for (const path of paths) {
      const file = {
        given: group.name,
        class: group.class,
        path,
        options: merge(settings.format ?? {}, group.format ?? {}) as SourceOptions,
        frames: group.frames ?? settings.frames,
        frameSkip: group.frameSkip ?? settings.frameSkip ?? 0,
        frameStep: group.frameStep ?? settings.frameStep ?? 1,
      };
      // Globs may overlap; a file that two of them match in the same way counts once.
      found.set(JSON.stringify(file), { ...file, where });
    }
  }

  const unnamed = [...new Set([...found.values()].flatMap(({ given, path }) => (given ? [] : [path])))];
  const names = new Map(distinctNames(unnamed).map((name, i) => [unnamed[i], name]));
  const taken = new Set<string>();
  return [...found.values()].map(({ given, where, ...file }) => {
    const name = given ?? String(names.get(file.path)).replace(/\p{Cc}/gu, '?');
    if (taken.has(name)) throw new InputError(`${where}: a second input is called "${name}"; give one of them a name`);
    taken.add(name);
    return { name, ...file };
  });
}
