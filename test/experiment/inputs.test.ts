// Which files and frames an experiment takes, and how loosely it may be written.
import { chmodSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readDocument } from '../../core/experiment/file/document.js';
import { listInputs } from '../../core/experiment/plan/input-files.js';
import { describeIf, testIf } from '../support/needs.js';
import { clip, Project } from './project.js';

const load = (content) => readDocument(new Project({ 'e.json5': content }).path('e.json5'));

describeIf(process.platform !== 'win32', 'symbolic links')('a glob loses no input', () => {
  function namesOf(glob, links, prepare = (_) => {}) {
    const project = new Project({
      'e.json5': { inputs: [glob] },
      'pictures/more/c.y4m': clip(),
      'store/d.y4m': clip(),
    });
    for (const [name, target] of Object.entries(links)) symlinkSync(target, project.path(name));
    prepare(project);
    return listInputs(readDocument(project.path('e.json5'))).files.map(({ name }) => name);
  }

  test.each([
    [
      'pictures/*.y4m',
      { 'pictures/x.y4m': '../gone/x.y4m' },
      /x\.y4m: this is a link to \.\.\/gone\/x\.y4m, which does not/,
    ],
    ['pictures/x.y4m', { 'pictures/x.y4m': 'gone' }, /x\.y4m: this is a link to gone/],
    ['pictures/*.y4m', { 'pictures/x.y4m': 'x.y4m' }, /x\.y4m: the symbolic links form a loop/],
    ['pictures/*/*.y4m', { 'pictures/disk': '/gone' }, /disk: this is a link to \/gone/],
    ['pictures/**/*.y4m', { 'pictures/more/disk': '/gone' }, /disk: this is a link/],
    ['pictures/{more,disk}/*.y4m', { 'pictures/disk': '/gone' }, /disk: this is a link/],
    ['disk/*.y4m', { disk: '/gone' }, /disk: this is a link/],
    ['*/*.y4m', { 'pictures/x.y4m': 'gone' }, /x\.y4m: this is a link/],
    ['pictures/**/*.y4m', { 'pictures/linked': '../store', 'store/x.y4m': 'gone' }, /x\.y4m: this is a link/],
  ])('%s with %j is an error', (glob, links, message) => {
    expect(() => namesOf(glob, links)).toThrow(message);
  });

  test('sound links are followed, and broken ones that the glob does not reach are no matter', () => {
    const links = { 'pictures/e.y4m': '../store/d.y4m', 'pictures/notes.txt': 'gone', 'pictures/disk': 'gone' };
    expect(namesOf('pictures/*.y4m', links)).toEqual(['a', 'b', 'e']);
    const linked = { 'pictures/linked': '../store', 'pictures/notes.txt': 'gone' };
    expect(namesOf('pictures/**/*.y4m', linked)).toEqual(['a', 'b', 'd', 'c']);
  });

  testIf(process.getuid?.() !== 0, 'a user other than root')(
    'a folder that cannot be read is an error, if the glob goes into it',
    () => {
      const locked = (glob) => {
        let folder = '';
        try {
          return namesOf(glob, {}, (project) => {
            folder = project.path('pictures/more');
            chmodSync(folder, 0);
          });
        } finally {
          chmodSync(folder, 0o755);
        }
      };
      expect(() => locked('pictures/**/*.y4m')).toThrow(/more: permission denied/);
      expect(() => locked('pictures/more/*.y4m')).toThrow(/more: permission denied/);
      expect(locked('pictures/*')).toEqual(['a', 'b']);
    },
  );
});

test.each([
  ...['FrameSkip', 'frame_skip', 'frameStart', 'firstFrame', 'startFrame', 'skip', 'seek'].map((key) => [
    key,
    'frameSkip',
  ]),
  ['TemporalSubsampleRatio', 'frameStep'],
  ['FramesToBeEncoded', 'frames'],
  ['frameRate', 'format.raw.frameRate'],
])('the key %s is answered with %s', (key, ours) => {
  expect(() => load({ [key]: 2 })).toThrow(`Did you mean "${ours}"?`);
  expect(() => load({ inputs: [{ files: 'a', [key]: 2 }] })).toThrow(`Did you mean "${ours}"?`);
});

describe('a file that can mean only one thing is read', () => {
  const clean = { name: '2024', inputs: [{ files: 'é', frames: 2 }], qps: [22], method: 'akima', inspector: false };
  const text = JSON.stringify(clean);
  const latin1 = (words) => Buffer.from(words, 'latin1');

  test.each([
    ['a code fence', `\`\`\`json5\n${text}\n\`\`\`\n`],
    [
      'numbers and truth values as text',
      text.replace(':2}', ':"2"}').replace('[22]', '["22"]').replace('false', '"False"'),
    ],
    ['a keyword in another case, with spaces', text.replace('akima', ' Akima ')],
    ['null for a key that is not needed', JSON.stringify({ ...clean, timeout: null, description: null })],
    ['a code page in comments', Buffer.concat([latin1("// l'été\r/* Größe */"), Buffer.from(text)])],
  ])('%s', (_, content) => expect(load(content).settings).toEqual(clean));

  test.each([
    [latin1(text), /line 1 is not UTF-8/],
    [latin1("{ inputs: ['a//é'] }"), /line 1 is not UTF-8/],
    ['```\n{\n qps: [22 27] }\n```', /:3:11: invalid character/],
    [{ timeout: '1,500' }, /timeout: expected number; found "1,500"/],
    [{ variants: { misspelt: null } }, /variants.misspelt: expected object/],
    ['# note\n{}', /a comment starts with \/\//],
  ])('but not this: %#', (content, message) => expect(() => load(content)).toThrow(message));
});
