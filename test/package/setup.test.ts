import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../experiment/project.js';

const ours = (name: string) => readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8');

/** Runs the first step of `npm start` in a clone that needs no install, on a Node that claims this version. */
function setUp(version: string, build = "console.log('built');") {
  const { root } = new Project({
    'setup.mjs': ours('setup.mjs'),
    'package.json': ours('package.json'),
    'package-lock.json': '',
    'node_modules/.lock-hash': createHash('sha256').digest('hex'),
    'build.mjs': build,
    'version.cjs': `Object.defineProperty(process.versions, 'node', { value: '${version}' });`,
  });
  return spawnSync(process.execPath, ['--require', './version.cjs', 'setup.mjs'], { cwd: root, encoding: 'utf8' });
}

test.each(['18.20.4', '20.18.3', '21.7.3', '22.11.0'])('npm start says that Node %s will not do', (version) => {
  const stderr = `intralab needs Node ^20.19.0 or >=22.12.0, but this is Node ${version}.\n`;
  expect(setUp(version)).toMatchObject({ status: 1, stdout: '', stderr });
});

test.each(['20.19.0', '22.12.0', '24.0.0'])('npm start goes on with Node %s', (version) => {
  expect(setUp(version)).toMatchObject({ status: 0, stdout: 'built\n' });
});

test('npm start stops if the build fails', () => {
  expect(setUp('22.12.0', "throw new Error('no');").status).toBe(1);
});
