import { existsSync, readdirSync } from 'node:fs';
import JSON5 from 'json5';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { markdownCatalogue, terminalCatalogue } from '../../core/authoring/catalogue.js';
import { definePadder } from '../../core/plugin/definition.js';
import { KINDS } from '../../core/plugin/kinds.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { LEAKING_PREDICTOR, Project, padder } from '../experiment/project.js';
import { longTest } from '../support/long.js';

describe('init', () => {
  test('writes an experiment that can be planned, with a schema that accepts it and finds mistakes', async () => {
    const project = new Project();
    expect(await project.cli('init', 'new folder')).toMatchObject({ code: 0 });
    const planned = await project.cli('run', 'new folder/experiment.json5', '--dry-run', '--no-trial');
    expect(planned).toMatchObject({ code: 0, stdout: expect.stringMatching(/^lines +16 +0$/m) });

    const file = JSON5.parse(project.read('new folder/experiment.json5'));
    const schema = z.fromJSONSchema(JSON.parse(project.read(`new folder/${file.$schema}`)));
    const accepts = (variant) => schema.safeParse({ ...file, variants: { variant } }).success;
    expect(schema.safeParse(file).success).toBe(true);
    expect(schema.safeParse({ ...file, qp: [22] }).success).toBe(false);
    expect(accepts({ padder: { use: 'mine', anything: 1 }, predictors: ['dc', 'mine'] })).toBe(true);
    expect(accepts({ partitioner: { minSize: 16 } })).toBe(true);
    expect(accepts({ referenceLines: { use: 'multi', lines: 5 } })).toBe(false);
    expect(accepts({ padder: 'quadtree' })).toBe(false);
    expect(accepts({ base: 'hevc', entropy: 'mine', addTransforms: ['mine'], removeLoopFilters: ['sao'] })).toBe(true);
    expect(accepts({ loopFilters: [], transforms: ['dct'], residual: 'levels', modeCoding: 'mine' })).toBe(true);
    for (const { key, list } of Object.values(KINDS)) {
      const ofOtherKind = key === 'padder' ? 'dc' : 'fixed';
      for (const name of list ? [key, list.add] : [key]) {
        expect(accepts({ [name]: list ? [ofOtherKind] : ofOtherKind }), name).toBe(false);
      }
    }
    expect(accepts({ effort: 'slow' })).toBe(false);
  });

  test('writes nothing where an experiment is in the way', async () => {
    const project = new Project({ 'experiment.json5': 'mine' });
    expect(await project.cli('init')).toMatchObject({ code: 2, stderr: expect.stringContaining('exists already') });
    expect(project.read('experiment.json5')).toBe('mine');
    expect(readdirSync(project.root).sort()).toEqual(['experiment.json5', 'pictures']);
  });
});

describe('plugin new', () => {
  test("keeps the user's pictures and schema", async () => {
    const project = new Project({ 'pictures/mine.png': 'mine', 'intralab.schema.json': 'mine' });
    expect(await project.cli('plugin', 'new', 'padder', 'idea')).toMatchObject({ code: 0 });
    expect(project.read('idea.ts')).toContain("name: 'idea'");
    expect(project.read('intralab.schema.json')).toBe('mine');
    expect(readdirSync(project.path('pictures')).sort()).toEqual(['a.y4m', 'b.y4m', 'mine.png']);
  });

  test.each([
    ['predicter', 'idea', 'Did you mean "predictor"?'],
    ['base', 'idea', 'a base is a whole standard'],
    ['padder', '../Idea', 'must be lower-case words'],
    ['padder', 'planar', 'taken by a built-in plugin'],
    ['padder', 'anchor', 'is taken'],
    ['padder', 'mine', 'mine.json5 exists already'],
  ])('refuses %s %s', async (kind, name, message) => {
    const project = new Project({ 'mine.json5': 'mine' });
    const result = await project.cli('plugin', 'new', kind, name);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(existsSync(project.path(`${name}.ts`))).toBe(false);
  });
});

describe('plugin check', () => {
  test('a plugin that exits does not pass', async () => {
    const project = new Project({
      'late.ts': padder('late', { before: 'process.exit(0);' }),
      'early.ts': padder('early', { imports: 'process.exit(0);' }),
    });
    expect(await project.cli('plugin', 'check', 'late.ts')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/block at .*must not call process\.exit.*late\.ts:\d+/),
    });
    expect(await project.cli('plugin', 'check', 'early.ts')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/early\.ts: .*must not call process\.exit/),
    });
  });

  test('prints a fault and exits with 1', async () => {
    const project = new Project({ 'high.ts': padder('high', { value: '300' }) });
    const { code, stdout } = await project.cli('plugin', 'check', 'high.ts');
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /^padder "high" fails: sample out of range\n.* block at .* is 300, .*\n {2}found on astronaut/,
    );
  });

  longTest('stops an endless loop, and names its block and its line', async () => {
    const project = new Project({ 'stuck.ts': padder('stuck', { before: 'for (;;);' }) }).apart();
    const { code, stdout, stderr } = await project.cli('plugin', 'check', 'stuck.ts');
    expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
    expect(stdout).toMatch(/^padder "stuck" fails: never returns\n {2}pad\(\), .* block at .*stuck\.ts:[89]:/);
  });

  test("gives the decoder none of the variables of the encoder's module", async () => {
    const project = new Project({ 'leak.ts': LEAKING_PREDICTOR });
    expect(await project.cli('plugin', 'check', 'leak.ts')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('fails: encoder and decoder disagree'),
    });
  });

  test.each([
    [['planer'], 'Did you mean "planar"?'],
    [['absent.ts'], 'no such file'],
    [['multi', '--options', '{ line: 2 }'], 'Did you mean "lines"?'],
    [['multi', '--options', '[2]'], 'expected an object'],
    [['multi', '--inputs', 'absent.png'], 'absent.png: no such file'],
  ])('refuses %j', async (args, message) => {
    const result = await new Project().cli('plugin', 'check', ...args);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});

describe('plugins', () => {
  test('lists every plugin, outside ones too', async () => {
    const project = new Project({ 'mine.ts': padder('mine') });
    const { stdout } = await project.cli('plugins', '--plugin', 'mine.ts');
    for (const { definition } of (await loadPlugins()).all()) expect(stdout).toContain(`  ${definition.name} (`);
    expect(stdout).toContain('  mine (version 1): for a test');
  });

  test('gives one plugin as JSON, and suggests a name for a misspelt one', async () => {
    const project = new Project();
    const listed = JSON.parse((await project.cli('plugins', 'fixed', '--json')).stdout);
    expect(listed).toMatchObject([
      { name: 'fixed', kind: 'padder', options: { properties: { value: { minimum: 0 } } } },
    ]);
    expect(await project.cli('plugins', 'fxed')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"fixed"?'),
    });
  });

  test('words the range and the default of each kind of option', () => {
    const options = z.object({
      a: z.int().min(-2).max(4).default(0).describe('Its meaning'),
      b: z.number().positive(),
      c: z.enum(['x', 'y']).default('y'),
      d: z.array(z.int().min(1)).min(2).max(4).optional(),
      e: z.boolean().default(false),
    });
    const plugin = definePadder({ name: 'p', version: '2', description: 'D', options, create: () => ({ pad() {} }) });
    expect(terminalCatalogue([plugin]).trim().split(/\n+ */)).toEqual([
      'padder',
      'Decides the value of each unavailable reference sample. In a codec: under padder.',
      'p (version 2): D',
      'a  integer -2 to 4 (default 0)',
      'Its meaning',
      'b  number above 0 (required)',
      "c  'x', 'y' (default 'y')",
      'd  list of 2 to 4, each integer from 1 (unset)',
      'e  true, false (default false)',
    ]);
  });

  test('docs/plugins.md is up to date; if not, run "npm run docs"', async () => {
    const head = `# Built-in plugins

\`npm run docs\` writes this page from the plugins' own schemas; \`intralab plugins\` prints the same list.
In an experiment file, write a plugin as \`'NAME'\`, or with options as \`{ use: 'NAME', OPTION: VALUE }\`.

`;
    const plugins = (await loadPlugins()).all().map(({ definition }) => definition);
    await expect(head + markdownCatalogue(plugins)).toMatchFileSnapshot('../../docs/plugins.md');
  });
});
