// The files that `intralab init` and `intralab plugin new` write. Nothing that exists is ever overwritten.
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, suggest } from '../errors.js';
import { packageFile, SAMPLE_FOLDER, samplePictures } from '../package-files.js';
import { fileError } from '../picture/file-error.js';
import { kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import { PLUGIN_NAME } from '../plugin/load.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { editorSchema } from './editor-schema.js';

type Files = Record<string, string | Buffer>;

const SCHEMA_FILE = 'intralab.schema.json';
const PICTURES = 'pictures';
const MAX_NAME_LENGTH = 64;

const template = (name: string): string => readFileSync(packageFile(`core/authoring/templates/${name}`), 'utf8');
const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** What every experiment in a folder shares: the schema, and the sample pictures unless it has some of its own. */
function sharedFiles(folder: string, registry: PluginRegistry): Files {
  const pictures = join(folder, PICTURES);
  const hasPictures = existsSync(pictures) && readdirSync(pictures).some((name) => name.endsWith('.png'));
  const samples = hasPictures ? [] : [...samplePictures(), join(SAMPLE_FOLDER, 'CREDITS.md')];
  return {
    [SCHEMA_FILE]: `${JSON.stringify(editorSchema(registry), null, 2)}\n`,
    ...Object.fromEntries(samples.map((path) => [join(PICTURES, basename(path)), readFileSync(path)])),
  };
}

/** Returns the paths written. If one of `files` is in the way, nothing is. */
function write(folder: string, files: Files, registry: PluginRegistry): string[] {
  try {
    const taken = Object.keys(files).find((name) => exists(join(folder, name)));
    if (taken) throw new InputError(`${join(folder, taken)} exists already, and is left as it is`);
    return Object.entries({ ...sharedFiles(folder, registry), ...files }).flatMap(([name, content]) => {
      const path = join(folder, name);
      if (exists(path)) return [];
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
      return path;
    });
  } catch (error) {
    throw fileError((error as NodeJS.ErrnoException).path ?? folder, error);
  }
}

export function initProject(folder: string, registry: PluginRegistry): string[] {
  return write(folder, { 'experiment.json5': template('experiment.json5') }, registry);
}

export function newPlugin(kind: string, name: string, folder: string, registry: PluginRegistry): string[] {
  if (!PLUGIN_KINDS.some((known) => known === kind)) {
    throw new InputError(`there is no kind of plugin called "${kind}". ${suggest(kind, PLUGIN_KINDS)}`);
  }
  if (kind === 'base') {
    throw new InputError(
      'a base is a whole standard, with its headers, so there is no short one to start from. ' +
        "To change a base's tools, write plugins of the other kinds and name them in a codec. " +
        "To add a standard, start from a copy of plugins/bases/hevc in intralab's source",
    );
  }
  if (!PLUGIN_NAME.test(name) || name.length > MAX_NAME_LENGTH) {
    const rule = `lower-case words joined by hyphens, such as my-${kind}, in at most ${MAX_NAME_LENGTH} characters`;
    throw new InputError(`the plugin name ${JSON.stringify(name)} must be ${rule}`);
  }
  if (registry.find(name)) throw new InputError(`the name "${name}" is already taken by a built-in plugin`);
  if (name === 'anchor') throw new InputError('the name "anchor" is taken by what a variant is measured against');

  const { key, list } = kindInfo(kind as PluginKind);
  const experiment = `{
  $schema: './${SCHEMA_FILE}',
  name: '${name}',
  plugins: ['./${name}.ts'],
  inputs: ['${PICTURES}/*.png'],
  qps: [22, 27, 32, 37],
  // The anchor is HEVC. For H.266, add anchor: { base: 'vvc' }.
  // Each variant is the anchor with these changes. To set options, write { use: '${name}', OPTION: VALUE } for the name.
  variants: {
    '${name}': { ${list ? `${list.add}: ['${name}']` : `${key}: '${name}'`} },
  },
}
`;
  const source = template(`${kind}.ts`).replace("'my-plugin'", `'${name}'`);
  return write(folder, { [`${name}.ts`]: source, [`${name}.json5`]: experiment }, registry);
}
