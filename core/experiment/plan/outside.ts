// Checks an outside encoder's argument lists, and finds the files that decide its jobs.
import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { escapePath, globSync } from 'tinyglobby';
import { suggest } from '../../errors.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import type { OutsideSpec } from '../file/schema.js';
import type { VariantSpec } from '../file/variants.js';
import { digest, fingerprint, isFile } from '../fingerprint.js';
import { hashValue } from '../hash.js';
import type { OutsideCoder } from '../jobs/job.js';
import { PLACEHOLDERS, placeholdersIn } from '../jobs/placeholders.js';
import type { VariantSummary } from '../summary.js';
import { matchFiles } from './glob.js';
import { dependencies, SCRIPT } from './imports.js';
import { outsideCommands } from './known-encoders.js';

/** The C and C++ runtimes change with every system update, and do not decide a stream. */
const RUNTIME_LIBRARY = /^(ld-|lib(c|m|mvec|dl|rt|pthread|gcc_s|stdc\+\+)[.-])/;

export function findProgram(written: string, folder: string): string | undefined {
  const name = portablePath(folder, written);
  const folders = /[\\/]/.test(name) ? [folder] : (process.env.PATH ?? '').split(delimiter);
  const endings = process.platform === 'win32' ? ['', '.exe'] : [''];
  return folders.flatMap((start) => endings.map((ending) => resolve(start, name + ending))).find(isFile);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** An encoder's program is often a thin front for a library. None are found where there is no `ldd`. */
function sharedLibraries(program: string): string[] {
  const listing = spawnSync('ldd', [program], { encoding: 'utf8', timeout: 20_000 }).stdout ?? '';
  const paths = [...listing.matchAll(/=> (\/.*) \(0x/g)].map(([, path]) => path);
  return paths.filter((path) => !RUNTIME_LIBRARY.test(basename(path)));
}

/** Placeholders for temporary files. All others become numbers. */
const SCRATCH_FILE = /\{(input|stream|output|recon)\}/;

/** What an argument may name: as a whole, after `=`, in a list such as `a=1:b=FILE`, or as `qp{qp}.cfg` at any QP. */
function namedFiles(argument: string, folder: string): string[] {
  const parts = new Set([argument, argument.slice(argument.indexOf('=') + 1), ...argument.split(/[=:,]/)]);
  return [...parts].flatMap((part) => {
    const literals = part.split(/\{[A-Za-z]+\}/);
    if (literals.length === 1) return [part];
    if (SCRATCH_FILE.test(part) || !/[./]/.test(part)) return [];
    const pattern = literals.map(escapePath).join('[0-9]*');
    return globSync(pattern, { cwd: folder, absolute: true, expandDirectories: false }).sort();
  });
}

export function resolveOutside(
  document: ExperimentDocument,
  spec: VariantSpec,
  outside: OutsideSpec,
  qps: number[],
): { coder: OutsideCoder; identity: string; summary: VariantSummary } {
  const key = (name: keyof OutsideSpec) => [...spec.path, 'outside', name];
  const { container, keys, ...commands } = outsideCommands(document, [...spec.path, 'outside'], outside);
  const { folder } = document.origin(key(outside.config ? 'config' : keys.encode));
  if (outside.config && !isFile(resolve(folder, outside.config))) {
    throw document.error(key('config'), `there is no file ${resolve(folder, outside.config)}`);
  }
  const [encode, decode] = (['encode', 'decode'] as const).map((step) => {
    const list = commands[step].map(String);
    const place = key(keys[step]);
    const { required, optional } = PLACEHOLDERS[step];
    const known: string[] = [...required, ...optional];
    const used = placeholdersIn(list);
    const unknown = used.find((name) => !known.includes(name));
    if (unknown) throw document.error(place, `unknown placeholder {${unknown}}. ${suggest(unknown, known)}`);
    const missing = required.find((name) => !used.includes(name));
    if (missing) throw document.error(place, `no argument holds {${missing}}; each argument is an item of the list`);
    const program = findProgram(list[0], document.origin(place).folder);
    if (!program) throw document.error(place, `the program "${list[0]}" is neither a file nor on the PATH`);
    if (!isExecutable(program)) throw document.error(place, `the program "${list[0]}" is not executable`);
    return [program, ...list.slice(1)];
  });

  const named = [...encode.slice(1), ...decode.slice(1)].flatMap((argument) => namedFiles(argument, folder));
  const declared = (outside.dependsOn ?? []).flatMap((pattern) =>
    matchFiles(pattern, document.origin(key('dependsOn')).folder, document.where(key('dependsOn'))),
  );
  const paths = [encode[0], decode[0], ...sharedLibraries(encode[0]), ...named, ...declared];
  const found = paths.map((path) => resolve(folder, path)).filter(isFile);
  // A wrapper in JavaScript brings its own modules. A file that it only names may well be its log.
  const scripts = found.filter((path) => SCRIPT.test(path));
  const files = fingerprint([...found, ...dependencies(scripts, true)]);
  const [shownEncode, shownDecode] = [encode, decode].map(([program, ...rest]) => [basename(program), ...rest]);
  const hash = digest(files);
  return {
    coder: { kind: 'outside', encode, decode, folder, container, files },
    identity: hashValue([shownEncode, shownDecode, container, hash]),
    summary: { name: spec.name, qps, kind: 'outside', encode: shownEncode, decode: shownDecode, hash },
  };
}
