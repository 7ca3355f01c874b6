// Evaluates plugin files and packages with no build step, afresh each time, and against this copy of intralab.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createJiti, type Jiti, type ModuleCache } from 'jiti';
import { InputError } from '../errors.js';
import { compileOnce } from './compiled.js';
import { contained } from './guards.js';
import * as api from './index.js';
import { tsyringe } from './injection.js';

const zod = { __esModule: true, ...api.z, z: api.z, default: api.z };

/** Tokens, splits and schemas are known by identity, so a plugin gets ours whatever is installed beside it. */
const SHARED_MODULES = { 'intralab/plugin': api, tsyringe, zod, 'zod/v4': zod, 'reflect-metadata': {} };

/** An addon cannot be loaded twice, and the compiler need not be. */
const KEPT_IN_CACHE = /\.node$|[\\/]node_modules[\\/]jiti[\\/]/;

/** For a file's top-level code, with all that it imports. */
const SECONDS_TO_LOAD = 60;

export class NoSuchModule extends Error {}

function locate(jiti: Jiti, specifier: string, baseDir: string): string {
  const path = resolve(baseDir, specifier.replaceAll('\\', '/'));
  const manifest = join(path, 'package.json');
  // A package's `exports` apply only when it is asked for by name, as it may do itself.
  const { name, exports } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : ({} as never);
  const url =
    (name && exports && jiti.esmResolve(name, { parentURL: pathToFileURL(manifest).href, try: true })) ||
    (existsSync(path) && jiti.esmResolve(pathToFileURL(path).href, { try: true })) ||
    jiti.esmResolve(specifier, { try: true });
  if (!url?.startsWith('file:')) throw new NoSuchModule('no such file or installed package');
  return realpathSync(fileURLToPath(url));
}

function forgetHalfLoaded(cache: ModuleCache): void {
  for (const [file, { loaded }] of Object.entries(cache)) if (!loaded) delete cache[file];
}

/**
 * Asked for a module asynchronously, jiti hands plain ES modules to Node, which keeps them for good and finds their
 * imports by itself. So that way is taken only by a file that needs it, for a top-level `await`.
 */
async function evaluate(jiti: Jiti, filename: string, cache: ModuleCache): Promise<unknown> {
  if (cache[filename]?.loaded) return cache[filename].exports;
  const source = readFileSync(filename, 'utf8');
  const nodeCache = createRequire(import.meta.url).cache;
  const before = new Set(Object.keys(nodeCache));
  const run = (async: boolean) =>
    contained(SECONDS_TO_LOAD, () => jiti.evalModule(source, { filename, cache, forceTranspile: true, async }));
  try {
    return run(false);
  } catch (error) {
    // Outside asynchronous code, `await (x)` is no syntax error but a call.
    const awaits = error instanceof SyntaxError || (error instanceof ReferenceError && /^await /.test(error.message));
    if (!awaits) throw error;
    forgetHalfLoaded(cache);
    return await run(true);
  } finally {
    // JSON and CommonJS files are read by Node, which would serve them again after an edit.
    for (const file of Object.keys(nodeCache)) {
      if (!before.has(file) && !KEPT_IN_CACHE.test(file)) delete nodeCache[file];
    }
  }
}

/** Hears of a file that was found, but threw while it was loaded. */
export type LoadFailureHandler = (file: string, error: InputError) => void;

/** The default export of each file or package, by the absolute path of its module. */
export async function importOutside(
  specifiers: readonly string[],
  baseDir: string,
  onFailure?: LoadFailureHandler,
): Promise<Map<string, unknown>> {
  // The default place of jiti's file cache is a temporary folder that all users of a machine share.
  const compiler = createJiti(import.meta.url, { fsCache: false });
  const jiti = createJiti(join(resolve(baseDir), 'plugins.js'), {
    // The interop proxy would slow every call into an imported module. Compiled-in interop costs nothing, and gives
    // a CommonJS module its default export; in asynchronous code Node does that.
    interopDefault: false,
    transform: (options) => ({
      code: compileOnce(options, () => compiler.transform({ ...options, interopDefault: !options.async })),
    }),
    moduleCache: false,
    fsCache: false,
    virtualModules: SHARED_MODULES,
  });
  const cache: ModuleCache = {};
  const exported = new Map<string, unknown>();
  for (const specifier of specifiers) {
    let file: string | undefined;
    try {
      file = locate(jiti, specifier, baseDir);
      const module = (await evaluate(jiti, file, cache)) as { default?: unknown } | undefined;
      exported.set(file, module?.default ?? module);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      const error = new InputError(`${file ?? `plugin "${specifier}"`}: ${reason.replace(/\s*\n\s*/g, ' ')}`, {
        cause,
      });
      if (!file || !onFailure) throw error;
      forgetHalfLoaded(cache);
      onFailure(file, error);
    }
  }
  return exported;
}
