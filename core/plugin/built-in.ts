// Finds the built-in plugins. The build joins them into one file.
import { existsSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { KINDS } from './kinds.js';

const BUILT_IN_FOLDER = fileURLToPath(new URL('../../plugins', import.meta.url));
export const JOINED_FILE = join(BUILT_IN_FOLDER, 'joined.js');
const EXTENSION = extname(fileURLToPath(import.meta.url));

/** The file that names the default base, then the plugins. Each kind's folder holds one file a plugin, or one folder with an index. */
export function builtInFiles(): string[] {
  const plugins = Object.values(KINDS).flatMap(({ folder }) =>
    readdirSync(join(BUILT_IN_FOLDER, folder), { withFileTypes: true }).map((entry) =>
      join(BUILT_IN_FOLDER, folder, entry.name, entry.isDirectory() ? `index${EXTENSION}` : ''),
    ),
  );
  return [join(BUILT_IN_FOLDER, `anchor${EXTENSION}`), ...plugins.filter((file) => file.endsWith(EXTENSION)).sort()];
}

async function defaultExport(file: string): Promise<unknown> {
  return (await import(pathToFileURL(file).href)).default;
}

/** Each of those files with its default export. */
export async function importBuiltIns(): Promise<[file: string, exported: unknown][]> {
  const files = builtInFiles();
  const exported = await (existsSync(JOINED_FILE) ? defaultExport(JOINED_FILE) : Promise.all(files.map(defaultExport)));
  return files.map((file, index) => [file, (exported as unknown[])[index]]);
}
