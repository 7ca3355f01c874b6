import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { assignment, ExperimentDocument, readDocument } from '../../core/experiment/file/document.js';
import { experimentSchema } from '../../core/experiment/file/schema.js';
import { expandVariants } from '../../core/experiment/file/variants.js';
import { parseJson5 } from '../../core/experiment/json5.js';
import { distinctNames, listInputs } from '../../core/experiment/plan/input-files.js';
import { clip, Project } from './project.js';

const CLEAN = `// A comment with a 'quote
{
  name: 'é',
  inputs: ['pictures/*.y4m', { files: 'more/a.y4m', class: 'B', frames: 2 }],
  qps: [22, 37],
  variants: { fixed: { padder: { use: 'fixed', value: 128 } } },
  sweep: { rdoq: [true, false] },
  ablation: { tools: { a: { sao: false }, b: { addPredictors: ['pdpc'] } } },
}
`;

function load(content: unknown, others = {}, sets: string[] = []) {
  const project = new Project({ 'e.json5': content, 'more/a.y4m': clip(), ...others });
  return readDocument(project.path('e.json5'), sets.map(assignment));
}

const names = (document: ExperimentDocument) => listInputs(document).files.map(({ name }) => name);

describe('text as people save it', () => {
  const utf16 = Buffer.from(`\ufeff${CLEAN}`, 'utf16le');
  test.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['UTF-16, little-endian', utf16],
    ['UTF-16, big-endian', Buffer.from(utf16).swap16()],
    ['plain JSON', JSON.stringify(parseJson5(CLEAN, ''))],
  ])('%s', (_, content) => {
    expect(load(content).settings).toEqual(parseJson5(CLEAN, ''));
  });

  test('Windows separators', () => {
    expect(names(load(CLEAN.replace(/(pictures|more)\//g, '$1\\\\')))).toEqual(['pictures/a', 'b', 'more/a']);
  });

  test.each([
    ['{\n  qps: [22 27],\n}', /e\.json5:2:12: invalid character '2'/],
    ["{ inputs: ['pictures\\b.y4m'] }", /e\.json5:1:21: "\\b" is read as an escape/],
    ["{ inputs: ['pictures\\1.y4m'] }", /:1:22: .* in a path, write \//],
    ['{ variants: {\n a: {},\n "a": {} } }', /:3:2: the key "a" is given twice/],
    ['{ variants: { no-sao: {} } }', /a key with a hyphen needs quotes/],
    ['{ name: “x” }', /straight quotes/],
    ['{ __proto__: {} }', /"__proto__" is not allowed/],
    ['', /the file is empty/],
    ['[]', /expected an object/],
    [`{ anchor: { a: ${'['.repeat(50_000)}${']'.repeat(50_000)} } }`, /nested more than 32 deep/],
    [`{}${' '.repeat(1 << 20)}`, /too long/],
  ])('refuses faulty text %#', (content, message) => {
    expect(() => load(content)).toThrow(message);
  });
});

test.each([
  [{ varients: {} }, 'e.json5: varients: unknown key. Did you mean "variants"?'],
  [{ inputs: [{ file: 'x' }] }, 'inputs[0].file: unknown key. Did you mean "files"?'],
  [{ inputs: 'x.png' }, 'inputs: expected array; found "x.png"'],
  [{ inputs: [3] }, 'inputs[0]: expected string or object; found 3'],
  [{ qps: [22, 22.5] }, 'qps[1]: expected int; found 22.5'],
  [{ qps: [22, 22] }, 'qps: a QP is listed twice'],
  [{ name: '../up' }, 'name: must be usable as the name of a folder'],
  [{ variants: { 'a\u001bb': {} } }, 'not a usable name'],
  [{ sweep: { padder: 'fixed' } }, 'sweep.padder: expected array; found "fixed"'],
])('names the key and the cause: %j', (content, message) => {
  expect(() => load(content)).toThrow(message);
});

describe('extends and --set', () => {
  const base = {
    name: 'base',
    inputs: ['../pictures/b.y4m'],
    qps: [1, 2],
    variants: { a: {}, b: {} },
    slurm: { time: 5 },
  };

  test('keys are inherited, paths stay relative to their own file, and null removes', () => {
    const child = { extends: 'sub\\base.json5', qps: [3], variants: { a: null, c: {} }, slurm: { account: 'x' } };
    const document = load(child, { 'sub/base.json5': base });
    expect(document.name).toBe('e');
    expect(document.settings).toMatchObject({ qps: [3], slurm: { time: 5, account: 'x' } });
    expect([...expandVariants(document).variants.keys()]).toEqual(['anchor', 'b', 'c']);
    expect(names(document)).toEqual(['b']);
  });

  test('a fault is laid at the file or flag that has it', () => {
    expect(() => load({ extends: 'b.json5' }, { 'b.json5': { frames: 0 } })).toThrow(/b\.json5: frames: /);
    expect(() => load({ frames: 1 }, {}, ['frames=many'])).toThrow(/^--set frames=many: frames: /);
    expect(() => load({}, {}, ['frames'])).toThrow('expected key=value');
    expect(() => load({ extends: 'gone.json5' })).toThrow(/extends: there is no file .*gone\.json5/);
  });

  test('values are JSON5, or else text', () => {
    const { settings } = load({}, {}, [
      'qps=[30, 35]',
      'anchor.sao=false',
      'anchor.effort=fast',
      'name=a=b',
      'frames=3',
    ]);
    expect(settings).toEqual({ qps: [30, 35], anchor: { sao: false, effort: 'fast' }, name: 'a=b', frames: 3 });
  });

  test('cycles and long chains are refused', () => {
    expect(() => load({ extends: 'b.json5' }, { 'b.json5': { extends: './e.json5' } })).toThrow(
      /cycle: .*e\.json5 -> .*b\.json5 -> /,
    );
    const chain = Array.from({ length: 20 }, (_, i) => [`${i}.json5`, { extends: `${i + 1}.json5` }]);
    expect(() => load({ extends: '0.json5' }, Object.fromEntries(chain))).toThrow('limit of 16');
  });
});

describe('inputs', () => {
  test('names are as short as keeps them apart', () => {
    const paths = ['/x/a.png', '/x/a.y4m', '/x/b.png', '/x/c.png', '/y/c.png', '/p/q/d.png', '/r/q/d.png'];
    expect(distinctNames(paths)).toEqual(['a.png', 'a.y4m', 'b', 'x/c', 'y/c', 'p/q/d', 'r/q/d']);
  });

  test('a glob or a path that matches nothing is an error, even beside one that does', () => {
    expect(() => names(load({ inputs: ['pictures/*', 'pictures/*.png'] }))).toThrow(
      'inputs[1]: no file matches "pictures/*.png"',
    );
    expect(() => names(load({ inputs: ['gone.png'] }))).toThrow('there is no file "gone.png"');
    expect(() => names(load({}))).toThrow('inputs: no inputs');
  });

  test('overlapping globs count a file once, and brackets in real names are no wildcards', () => {
    const files = { 'set [1] (old)/c (2).y4m': clip() };
    const inputs = ['pictures/*', 'pictures/a.y4m', 'set [1] (old)/*.y4m', 'set [1] (old)/c (2).y4m'];
    expect(names(load({ inputs }, files))).toEqual(['a', 'b', 'c (2)']);
  });

  test('one file read in two ways needs two names', () => {
    const twice = (name?: string) =>
      load({ inputs: ['more/a.y4m', { files: 'more/a.y4m', name, format: { bitDepth: 10 } }] });
    expect(() => names(twice())).toThrow('a second input is called "a"');
    expect(names(twice('deep'))).toEqual(['a', 'deep']);
  });
});

test('the schema exports as JSON Schema, with the keys of a codec', () => {
  const schema = z.toJSONSchema(experimentSchema({ sao: z.boolean().optional() }), { io: 'input' });
  expect(schema).toMatchObject({
    additionalProperties: false,
    properties: { anchor: { properties: { sao: { type: 'boolean' } } } },
  });
});

describe('any input is read or refused, and never crashes the parser', () => {
  const settings = {
    seed: Number(process.env.INTRALAB_FUZZ_SEED ?? 1),
    numRuns: Number(process.env.INTRALAB_FUZZ_RUNS ?? 500),
  };
  const survives = (text: string, sets: string[] = []) => {
    try {
      const data = parseJson5(text, 'e.json5') as Record<string, unknown>;
      if (typeof data !== 'object' || data === null || Array.isArray(data)) return;
      const layer = { label: 'e.json5', folder: '.', data };
      expandVariants(new ExperimentDocument([layer, ...sets.map(assignment)], layer));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/^(e\.json5|--set)/);
    }
  };

  test('edited text', () => {
    const edit = fc.tuple(
      fc.nat(CLEAN.length),
      fc.nat(6),
      fc.string({ unit: fc.constantFrom(...'{}[]:,\'"\\/*\n a1-.é'), maxLength: 3 }),
    );
    const apply = (text: string, [at, cut, insert]: [number, number, string]) =>
      text.slice(0, at) + insert + text.slice(at + cut);
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 3 }), (edits) => survives(edits.reduce(apply, CLEAN))),
      settings,
    );
  });

  test('any value at any key', () => {
    const word = fc.constantFrom(
      ...'anchor variants fixed sweep ablation tools a from against use predictors outside import csv qps inputs'.split(
        ' ',
      ),
      ...['inspector', 'slurm', 'format', 'constructor', 'toString', 'all', '0'],
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        word,
        fc.jsonValue({ maxDepth: 0 }),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(word, tie('value'), { maxKeys: 3 }),
      ),
    }));
    const set = fc
      .tuple(fc.array(word, { minLength: 1, maxLength: 3 }), value)
      .map(([keys, item]) => `${keys.join('.')}=${JSON.stringify(item)}`);
    fc.assert(
      fc.property(fc.array(set, { maxLength: 2 }), (sets) => survives(CLEAN, sets)),
      settings,
    );
  });

  test('valid JSON comes back as it was', () => {
    const plain = fc.jsonValue({ maxDepth: 4, stringUnit: 'grapheme' }).map((value) => JSON.stringify(value));
    const text = plain.filter((json) => !/__proto__|\\[bfnrt]/.test(json));
    fc.assert(
      fc.property(text, (json) => void expect(parseJson5(json, '')).toEqual(JSON.parse(json))),
      settings,
    );
  });
});
