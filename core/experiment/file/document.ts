// An experiment as written: a file, the files it extends, and overrides from the command line.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { isObject } from '../../is-object.js';
import { asMeant } from '../../lenient.js';
import { parseJson5, readJson5File } from '../json5.js';
import { explainIssues, formatKey, type KeyPath, valueAt } from './issues.js';
import { merge, nest } from './patch.js';
import { type ExperimentFile, experimentSchema } from './schema.js';

export const MAX_EXTENDS_DEPTH = 16;

/** One file or one override. */
export interface Layer {
  /** What messages call it. */
  readonly label: string;
  /** The absolute folder that its paths are relative to. */
  readonly folder: string;
  readonly data: Record<string, unknown>;
  /** The dotted key of an override. */
  readonly key?: string;
}

const schema = experimentSchema();

export class ExperimentDocument {
  /** All layers merged and checked. Codec keys are not to be taken from here: patches compose layer by layer. */
  readonly settings: ExperimentFile;
  readonly name: string;

  /** `layers` starts with the most basic; `main` is the file that the user named. */
  constructor(
    readonly layers: readonly Layer[],
    readonly main: Layer,
  ) {
    const merged = asMeant(schema, layers.map(({ data }) => data).reduce(overlay));
    const parsed = schema.safeParse(merged);
    if (!parsed.success) {
      const { path, cause } = explainIssues(parsed.error.issues, schema, merged);
      throw this.error(path, cause);
    }
    this.settings = parsed.data;
    this.name = parsed.data.name ?? basename(main.label, extname(main.label));
  }

  /** The last layer that gives the key or, failing that, the nearest thing around it. */
  origin(path: KeyPath): Layer {
    if (path.length === 0) return this.main;
    return this.layers.findLast(({ data }) => valueAt(data, path) !== undefined) ?? this.origin(path.slice(0, -1));
  }

  /** `file: key`, to begin a message with. */
  where(path: KeyPath): string {
    return `${this.origin(path).label}: ${formatKey(path)}`;
  }

  error(path: KeyPath, cause: string): InputError {
    return new InputError(`${this.where(path)}: ${cause}`);
  }

  /** What each layer gives for a key, since the last one that removed it. */
  history(path: KeyPath): { layer: Layer; value: unknown }[] {
    const removes = ({ data }: Layer) => path.some((_, i) => valueAt(data, path.slice(0, i + 1)) === null);
    return this.layers
      .slice(this.layers.findLastIndex(removes) + 1)
      .map((layer) => ({ layer, value: valueAt(layer.data, path) }))
      .filter(({ value }) => value !== undefined);
  }
}

/** Merges a later layer in. There, null removes an inherited key. */
function overlay(base: Record<string, unknown>, change: Record<string, unknown>): Record<string, unknown> {
  const result = { ...base };
  for (const [key, value] of Object.entries(change)) {
    const inherited = valueAt(base, [key]);
    if (value === null && inherited !== undefined) delete result[key];
    else if (isObject(inherited) && isObject(value) && value.use === undefined) result[key] = overlay(inherited, value);
    else result[key] = isObject(inherited) ? merge(inherited, value) : value;
  }
  return result;
}

/** Reads a path as written on any system: a backslash separates folders, unless a file really has one in its name. */
export function portablePath(folder: string, path: string): string {
  return existsSync(resolve(folder, path)) ? path : path.replaceAll('\\', '/');
}

function readLayers(file: string, children: readonly { real: string; file: string }[]): Layer[] {
  const data = readJson5File(file);
  if (!isObject(data)) throw new InputError(`${file}: expected an object such as { inputs: [...], variants: {...} }`);
  const real = realpathSync(file);
  const chain = [...children, { real, file }];
  if (children.some((child) => child.real === real)) {
    throw new InputError(`${file}: extends: the files form a cycle: ${chain.map((link) => link.file).join(' -> ')}`);
  }
  // A name is not inherited, or a file's results would replace those of the file that it extends.
  if (children.length > 0) delete data.name;
  const layer = { label: file, folder: resolve(dirname(file)), data };
  if (data.extends === undefined) return [layer];

  if (typeof data.extends !== 'string') throw new InputError(`${file}: extends: expected the path of one file`);
  if (chain.length > MAX_EXTENDS_DEPTH) {
    throw new InputError(`${file}: extends: past the limit of ${MAX_EXTENDS_DEPTH} files in a chain`);
  }
  const written = portablePath(layer.folder, data.extends);
  const parent = isAbsolute(written) ? written : join(dirname(file), written);
  if (!existsSync(parent)) throw new InputError(`${file}: extends: there is no file ${parent}`);
  return [...readLayers(parent, chain), layer];
}

/** A layer for one value given outside any file. Its paths are relative to the working folder. */
export function override(label: string, dottedKey: string, value: unknown): Layer {
  if (dottedKey === 'extends') throw new InputError(`${label}: "extends" can only be given in a file`);
  return { label, folder: process.cwd(), data: nest(dottedKey, value, label), key: dottedKey };
}

/** A layer for `key=value`, where the value is JSON5 or else plain text. */
export function assignment(text: string): Layer {
  const label = `--set ${text}`;
  const match = /^([^=]+)=([\s\S]*)$/.exec(text);
  if (!match) throw new InputError(`${label}: expected key=value, such as anchor.effort=fast`);
  const [, key, value] = match;
  const isJson5 = /^\s*([[{'"]|(true|false|null|[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)\s*$)/.test(value);
  return override(label, key.trim(), isJson5 ? parseJson5(value, label) : value);
}

export function readDocument(file: string, overrides: readonly Layer[] = []): ExperimentDocument {
  const layers = readLayers(file, []);
  return new ExperimentDocument([...layers, ...overrides], layers[layers.length - 1]);
}
