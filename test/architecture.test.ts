// Which files may import which. Type-only and dynamic imports count too.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The folders and files of core/. Each may import from itself and from later rows, but not from its own row. */
const LAYERS = [
  ['cli', 'index'],
  ['run', 'clip', 'authoring', 'check', 'model-import', 'dump'],
  ['report'],
  ['experiment'],
  ['encoder', 'decoder', 'metrics'],
  ['codec'],
  ['plugin'],
  ['network'],
  ['kernels', 'picture'],
  ['engine', 'errors', 'is-object', 'legacy', 'lenient', 'package-files'],
];

/** What is here is copied to users' folders, so the rule for plugins holds. */
const TEMPLATES = 'core/authoring/templates/';

const IMPORT = /(?:\bfrom|^import|\b(?:import|require)\s*\()\s*(['"`])([^'"`\n]+)\1/gm;
const COMMENT = /^\s*\/\*[\s\S]*?\*\/|^\s*\/\/.*$/gm;

const partOf = (path: string) => path.split('/')[1].replace(/\.[jt]s$/, '');
const rowOf = (path: string) => LAYERS.findIndex((row) => row.includes(partOf(path)));

function problemWith(file: string, specifier: string): string | undefined {
  const target = specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined;
  if (!file.startsWith('core/') || file.startsWith(TEMPLATES)) {
    const isHelper = file.startsWith('plugins/') && target?.startsWith('plugins/');
    const api = file.includes('/assembly/') ? 'intralab/core/kernels/public' : 'intralab/plugin';
    return isHelper || specifier === api ? undefined : 'a plugin may import only the public API';
  }
  if (target === undefined)
    return /^intralab\b/.test(specifier) ? 'core must not go through its own package' : undefined;
  if (!target.startsWith('core/')) return 'core must not import a plugin, or anything else outside it';
  return partOf(target) === partOf(file) || rowOf(target) > rowOf(file) ? undefined : 'this runs against the layers';
}

function problemsIn(file: string, text: string): string[] {
  if (file.startsWith('core/') && rowOf(file) < 0) return [`${file}: give it a place among the layers`];
  const specifiers = [...text.replace(COMMENT, '').matchAll(IMPORT)].map((match) => match[2]);
  return specifiers.flatMap((specifier) => {
    const problem = problemWith(file, specifier);
    return problem ? `${file} imports ${specifier}: ${problem}` : [];
  });
}

test.each(['core', 'plugins'])('the imports of %s/ keep to the rules', (folder) => {
  const files = readdirSync(ROOT + folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.[cm]?[jt]s$/.test(name))
    .map((name) => `${folder}/${name.replaceAll(sep, '/')}`);
  expect(files.length).toBeGreaterThan(0);
  expect(files.flatMap((file) => problemsIn(file, readFileSync(ROOT + file, 'utf8')))).toEqual([]);
});

test.each([
  ['core/codec/a.ts', "import dc from '../../plugins/predictors/dc.js';", 'must not import a plugin'],
  ['core/cli/a.ts', 'await import(`../../plugins/anchor.js`);', 'must not import a plugin'],
  ['core/codec/a.ts', "import { z } from 'intralab/plugin';", 'its own package'],
  ['core/codec/a.ts', "import type {\n  Encoder,\n} from '../encoder/encoder.js';", 'against the layers'],
  ['core/decoder/a.ts', "export * from '../encoder/encoder.js';", 'against the layers'],
  ['core/kernels/a.ts', "import '../run.js';", 'against the layers'],
  ['core/novel/a.ts', '', 'a place among the layers'],
  ['plugins/padders/a.ts', "import { Frame } from '../../core/codec/frame.js';", 'only the public API'],
  ['plugins/padders/a.ts', "import type { Block } from '../../core/plugin/index.js';", 'only the public API'],
  ['plugins/padders/a.ts', "import { container } from 'tsyringe';", 'only the public API'],
  [`${TEMPLATES}a.ts`, "import { newPlugin } from '../scaffold.js';", 'only the public API'],
])('%s is caught at: %s', (file, text, problem) => {
  expect(problemsIn(file, text)).toEqual([expect.stringContaining(problem)]);
});

const STANDARDS = /hevc|vvc|\bh\.?26\d|\bsao|\bdeblock|\.base\.use *[=!]==/i;

test.each(['codec', 'encoder', 'decoder'])('core/%s does not ask which standard it is coding', (folder) => {
  const files = readdirSync(`${ROOT}core/${folder}`, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  const lines = files.flatMap((file) => readFileSync(`${ROOT}core/${folder}/${file}`, 'utf8').split('\n'));
  expect(lines.length).toBeGreaterThan(500);
  expect(lines.filter((line) => STANDARDS.test(line))).toEqual([]);
});
