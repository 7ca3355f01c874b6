// Joins built modules into two files: the codec, and the built-in plugins. Node takes a millisecond for each file that
// it loads, and the engine folds a constant into hot code only within one module.
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { rolldown } from 'rolldown';

const CORE = resolve('dist/core');
const JOINED_CODEC = join(CORE, 'joined.js');
const CODEC_FOLDERS = ['codec', 'decoder', 'encoder', 'kernels', 'network', 'picture', 'plugin'];
/** `--help` needs the first two, and must not wait for the codec. The last loads a compiler. */
const LEFT_APART = ['guards', 'kinds', 'outside'].map((name) => join(CORE, `plugin/${name}.js`));

/** @param {string} importer @param {string} file */
const specifier = (importer, file) => `./${relative(dirname(importer), file).replaceAll(sep, '/')}`;

/** @param {string} folder */
const scriptsIn = (folder) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith('.js') ? join(folder, name) : []));

/** A joined module must find its kernels and models where it did. @param {string} output */
const keepPlaces = (output) => ({
  name: 'keep-places',
  transform: (code, file) =>
    code.replace(/new URL\('([^']+)', import\.meta\.url\)|import\.meta\.url/g, (_, name) => {
      const url = `new URL('${specifier(output, name ? resolve(dirname(file), name) : file)}', import.meta.url)`;
      return name ? url : `${url}.href`;
    }),
});

/** The bundler declares a class with `var`, which the engine must load and check at each use. */
const constantClasses = {
  name: 'constant-classes',
  renderChunk: (code) => code.replace(/^var (?=[\w$]+ = class\b)/gm, 'const '),
};

/** @param {string} output @param {string[]} lines The entry module. @param {(id: string) => boolean} external */
async function joinModules(output, lines, external) {
  writeFileSync(output, lines.join('\n'));
  const plugins = [keepPlaces(output), constantClasses];
  const bundle = await rolldown({ input: output, external, platform: 'node', tsconfig: false, plugins });
  await bundle.write({ file: output, comments: false });
  await bundle.close();
}

async function joinPlugins() {
  const { builtInFiles, JOINED_FILE } = await import('./dist/core/plugin/built-in.js');
  const files = builtInFiles();
  const imports = files.map((file, i) => `import plugin${i} from '${specifier(JOINED_FILE, file)}';`);
  const list = `export default [${files.map((_, i) => `plugin${i}`)}];`;
  await joinModules(JOINED_FILE, [...imports, list], (id) => id === 'intralab/plugin');
}

/** Each joined file is left to export what it did, from the joined copy. So there is still one of each class and token. */
async function joinCodec() {
  const files = CODEC_FOLDERS.flatMap((folder) => scriptsIn(join(CORE, folder)))
    .filter((file) => !LEFT_APART.includes(file))
    .sort();
  const names = await Promise.all(files.map(async (file) => Object.keys(await import(pathToFileURL(file).href))));
  const exportsOf = (i, rename, from) => `export { ${names[i].map(rename).join(', ')} } from '${from}';\n`;
  const isExternal = (id) =>
    /^(node:|sharp$)/.test(id) || (id.startsWith(CORE) && id !== JOINED_CODEC && !files.includes(id));
  const lines = files.map((file, i) =>
    exportsOf(i, (name) => `${name} as ${name}$${i}`, specifier(JOINED_CODEC, file)),
  );
  await joinModules(JOINED_CODEC, lines, isExternal);
  for (const [i, file] of files.entries())
    writeFileSync(
      file,
      exportsOf(i, (name) => `${name}$${i} as ${name}`, specifier(file, JOINED_CODEC)),
    );
}

/** The codec has taken in zod, which is a hundred files. All the rest must use that copy. */
function shareZod() {
  const licence = readFileSync('node_modules/zod/LICENSE', 'utf8').replace(/\s+/g, ' ');
  appendFileSync(JOINED_CODEC, `/*! zod: ${licence}*/\n`);
  for (const file of scriptsIn(CORE)) {
    const code = readFileSync(file, 'utf8');
    const api = specifier(file, join(CORE, 'plugin/index.js'));
    if (code.includes(" from 'zod';")) writeFileSync(file, code.replace(" from 'zod';", ` from '${api}';`));
  }
}

export async function joinBuilt() {
  await joinPlugins();
  await joinCodec();
  shareZod();
}
