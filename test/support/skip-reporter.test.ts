import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project } from '../experiment/project.js';

const here = (path) => join(import.meta.dirname, path);

test('a run ends with one line that counts the skipped tests by their reason', () => {
  const project = new Project({
    'a.test.ts': `import { test } from 'vitest';
      import { describeIf, testIf } from ${JSON.stringify(here('needs.ts'))};
      const fail = () => { throw new Error('not skipped'); };
      testIf(true, 'nothing')('runs', () => {});
      testIf(false, 'a corpus').each([1, 2, 3])('case %i', fail);
      testIf(false, 'a corpus')('with options', { timeout: 9 }, fail);
      describeIf(false, 'a browser')('group', () => { for (const name of 'abc') test(name, fail); });
      describeIf(false, 'a corpus')('one for each file', () => {});
      test.skip.each([1, 2])('pipe %i (needs sh)', fail);
      test.skip('forgotten', fail);`,
  });
  symlinkSync(here('../../node_modules'), project.path('node_modules'), 'junction');
  const args = [
    here('../../node_modules/vitest/vitest.mjs'),
    'run',
    '--no-cache',
    '--reporter=default',
    `--reporter=${here('skip-reporter.ts')}`,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project.root, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  expect(stdout.trimEnd().split('\n').at(-1)).toBe(
    'Skipped: 5 for want of a corpus; 3 for want of a browser; 2 for want of sh; 1 in a.test.ts, with no reason given.',
  );
});
