// Outside plugins, loaded by the built code in a folder that has no intralab above it.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Project, padder } from '../experiment/project.js';

const API = new URL('../../dist/core/index.js', import.meta.url).href;
const LOAD = new URL('../../dist/core/plugin/load.js', import.meta.url).href;

const FILL = 'for (const { start, end } of gaps.all) line.samples.fill(VALUE, start, end);';
const about = (name) => `name: '${name}', version: '1', description: 'for a test'`;
const plain = (name, value) =>
  `{ ${about(name)}, create: () => ({ pad(line, gaps) { ${FILL.replace('VALUE', value)} } }) }`;

/** What a plugin must not get hold of: second copies of the modules that it shares with the codec. */
const DECOYS = Object.fromEntries(
  ['intralab', 'zod', 'tsyringe'].flatMap((name) => [
    [`node_modules/${name}/package.json`, { name, exports: { '.': './index.js', './plugin': './index.js' } }],
    [`node_modules/${name}/index.js`, `console.error('the decoy of ${name} was loaded'); process.exit(3);`],
  ]),
);

function script(project: Project, code: string) {
  project.write({ 'script.mjs': code });
  return JSON.parse(execFileSync(process.execPath, ['script.mjs'], { cwd: project.root, encoding: 'utf8' }));
}

test('every form of plugin loads in the workers, and gets our modules whatever is installed beside it', async () => {
  const forms = {
    typed: './typed.ts',
    decorated: './decorated.ts',
    esm: './esm/plugin.js',
    common: './common.cjs',
    awaiting: './awaiting.mjs',
    packaged: '@someone/padders',
    folder: './folder',
  };
  const project = new Project({
    ...DECOYS,
    'typed.ts': padder('typed', { imports: "import { value } from './value.js';", value: 'value' }),
    'value.ts': 'enum Level { Low = 77 }\nexport const value: number = Level.Low;',
    'decorated.ts': `import 'reflect-metadata';
      import { definePadder, FORMAT, OPTIONS, type Gaps, type ReferenceLine, type SampleFormat } from 'intralab/plugin';
      import { inject, injectable } from 'tsyringe';
      import { z } from 'zod';
      @injectable()
      class Filler {
        readonly #value: number;
        constructor(@inject(FORMAT) format: SampleFormat, @inject(OPTIONS) private options: { base: number }) {
          this.#value = this.options.base + format.bitDepth;
        }
        pad(line: ReferenceLine, gaps: Gaps) { ${FILL.replace('VALUE', 'this.#value')} }
      }
      export default definePadder({
        ${about('decorated')},
        options: z.object({ base: z.int().default(69) }),
        create: ({ resolve }) => resolve(Filler),
      });`,
    'esm/package.json': { type: 'module' },
    'esm/plugin.js': "export { default } from './inner.js';",
    'esm/inner.js': padder('esm'),
    'common.cjs': `module.exports = require('intralab/plugin').definePadder(${plain('common', '77')});`,
    'awaiting.mjs': padder('awaiting', { imports: 'const value = await Promise.resolve(77);', value: 'value' }),
    'node_modules/@someone/padders/package.json': { type: 'module', exports: { import: './lib/main.js' } },
    'node_modules/@someone/padders/lib/main.js': "import one from './one.js';\nexport default [one];",
    'node_modules/@someone/padders/lib/one.js': padder('packaged'),
    'folder/package.json': { name: 'in-a-folder', type: 'module', exports: './lib/main.js' },
    'folder/lib/main.js': padder('folder'),
    'e.json5': {
      plugins: Object.values(forms),
      inputs: ['pictures/a.y4m'],
      qps: [32],
      inspector: false,
      anchor: { effort: 'fast' },
      variants: {
        fixed: { padder: { use: 'fixed', value: 77 } },
        ...Object.fromEntries(Object.keys(forms).map((name) => [name, { padder: name }])),
      },
    },
  });
  const { stderr } = await project.run('--jobs', '1');
  expect(stderr).not.toContain('decoy');
  const [anchor, fixed, ...outside] = project.summary().points.map(({ bits, quality }) => ({ bits, quality }));
  expect(fixed).not.toEqual(anchor);
  expect(outside).toEqual(Object.keys(forms).map(() => fixed));
});

test('one process sees each edit of a plugin and of the files that it imports', () => {
  const imports = `import a from './a.mjs'; import b from './b.cjs'; import c from './c.json'; import d from './d.ts';`;
  const files = (n: number) => ({
    'plugin.mjs': `import { definePadder } from 'intralab/plugin'; ${imports}
      export default definePadder({ ...${plain('edited', '1')}, version: [${n}, a, b.value, c.value, d].join('') });`,
    'a.mjs': `export default ${n};`,
    'b.cjs': `module.exports = { value: ${n} };`,
    'c.json': `{ "value": ${n} }`,
    'd.ts': `export default ${n} as number;`,
  });
  const versions = script(
    new Project(),
    `import { writeFileSync } from 'node:fs';
    import { loadPlugins } from '${LOAD}';
    const versions = [];
    for (const files of ${JSON.stringify([files(1), files(2)])}) {
      for (const [name, text] of Object.entries(files)) writeFileSync(name, text);
      versions.push((await loadPlugins(['plugin.mjs'])).find('edited').definition.version);
    }
    console.log(JSON.stringify(versions));`,
  );
  expect(versions).toEqual(['11111', '22222']);
});

test('a plugin that cannot be loaded is refused with its file and the cause', () => {
  const cases = {
    'syntax.ts': ['const a = 1;\nconst b = ;', /syntax\.ts: .*Unexpected token.*syntax\.ts:2:/],
    'imports.ts': ["import './absent.js';", /imports\.ts: Cannot find module '\.\/absent\.js'/],
    'throws.js': ["throw new Error('no table');", /throws\.js: no table/],
    'nothing.ts': ['export const plugin = 1;', /nothing\.ts: the default export is not a plugin/],
    'empty.ts': ['export default [];', /empty\.ts: the default export is an empty list/],
    'taken.ts': [padder('fixed'), /taken\.ts: the plugin name "fixed" is already taken by a built-in/],
    'capital.ts': [padder('Mine'), /"Mine" must be lower-case/],
  };
  const project = new Project(Object.fromEntries(Object.entries(cases).map(([name, [text]]) => [name, text])));
  const messages = script(
    project,
    `import { decode, InputError } from '${API}';
    const messages = [];
    for (const name of ${JSON.stringify([...Object.keys(cases), './absent.ts'])}) {
      await decode(new Uint8Array(), { plugins: [name] }).catch((error) => messages.push(error instanceof InputError && error.message));
    }
    console.log(JSON.stringify(messages));`,
  );
  const patterns = [
    ...Object.values(cases).map(([, pattern]) => pattern),
    /"\.\/absent\.ts": no such file or installed/,
  ];
  expect(messages).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});
