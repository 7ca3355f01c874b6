// Finds what a module depends on by reading its text. A file too many costs a rerun and a file too few a stale
// number, so this errs towards too many: comments count, and so does any string that names a file.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Jiti from 'jiti';
import { isFile } from '../fingerprint.js';

export const SCRIPT = /\.[cm]?[jt]sx?$/;
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(?:\/\*.*?\*\/\s*)?(['"`])([^'"`\n]+)\1/g;
/** The lookahead tries every quote as an opening one, so that an apostrophe in a comment hides nothing. */
const FILE_NAME = /(['"`])(?=([^'"`\n]{1,255}\.\w+)\1)/g;
/** The folder at the start of a computed path: `./tables/${size}.js` or './tables/' + name. */
const COMPUTED = /[`'"](\.\.?\/(?:[^'"`\n$]*\/)?)[^'"`\n$/]*(?:\$\{|['"]\s*\+)[^\n]*?(\.\w+)?[`'"]?\s*[,)]/g;

const KERNELS_AND_MODELS = /['"]([^'"\n]+\.(?:wasm|model))['"]/g;

const VARIABLE = /\benv(?:\??\.(\w+)|\[['"`](\w+))|\{([^{}]*)\}\s*=\s*(?:process\.)?env\b/g;

let resolver: Jiti.Jiti | undefined;

/** Built-in plugins import plain files only, so most runs never pay for loading this. */
function jiti(): Jiti.Jiti {
  resolver ??= (createRequire(import.meta.url)('jiti') as typeof Jiti).createJiti(import.meta.url, { fsCache: false });
  return resolver;
}

function resolveModule(specifier: string, importer: string): string[] {
  const beside = resolve(dirname(importer), specifier);
  if (specifier.startsWith('.') && isFile(beside)) return [beside];
  const parentURL = pathToFileURL(importer).href;
  // A package may give `import` and `require` different files.
  return ['import', 'require'].flatMap((condition) => {
    try {
      const url = jiti().esmResolve(specifier, { parentURL, conditions: ['node', condition], try: true });
      return url?.startsWith('file:') ? [fileURLToPath(url)] : [];
    } catch {
      return [];
    }
  });
}

function filesIn(folder: string, extension = ''): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(folder).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => join(folder, name));
}

function references(file: string, modulesOnly: boolean): string[] {
  const text = readFileSync(file, 'utf8');
  const folder = dirname(file);
  const found: string[] = [];
  for (const [, , specifier] of text.matchAll(IMPORT)) {
    const isPackage = !/^[./#]/.test(specifier);
    if (isBuiltin(specifier) || /^intralab(\/|$)/.test(specifier) || (modulesOnly && isPackage)) continue;
    found.push(...resolveModule(specifier, file));
  }
  for (const [, name] of text.matchAll(KERNELS_AND_MODELS)) found.push(resolve(folder, name));
  if (!modulesOnly) {
    for (const [, , name] of text.matchAll(FILE_NAME)) found.push(resolve(folder, name), resolve(name));
    for (const [, prefix, extension] of text.matchAll(COMPUTED)) {
      found.push(...filesIn(resolve(folder, prefix), extension));
    }
  }
  return found.filter(isFile);
}

/**
 * The roots and all that they import or name, in an order that depends only on their text.
 * `modulesOnly` leaves out packages and data files other than kernels and models, as suits intralab's own code: neither decides a stream there.
 */
export function dependencies(roots: readonly string[], modulesOnly: boolean): string[] {
  const files = new Set(roots.map((root) => realpathSync(root)));
  for (const file of files) {
    if (!SCRIPT.test(file)) continue;
    for (const next of references(file, modulesOnly)) if (!files.has(next)) files.add(realpathSync(next));
  }
  return [...files];
}

/** The names of the environment variables that these files mention. Those of installed packages are left out. */
export function variablesIn(files: readonly string[]): string[] {
  const own = files.filter((file) => SCRIPT.test(file) && !/[\\/]node_modules[\\/]/.test(file));
  const mentions = own.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(VARIABLE)]);
  return mentions.flatMap((match) => match.slice(1).join(' ').match(/\w+/g) ?? []);
}
