import { execSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Project } from '../experiment/project.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** What npm would pack, apart from the built code. It is asked about a copy, since packing would build anew. */
function packedFiles(): string[] {
  const { scripts, ...manifest } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const copy = new Project({ 'package.json': manifest });
  for (const entry of ['README.md', 'LICENSE', ...manifest.files.filter((name) => !/^(!|dist)/.test(name))]) {
    cpSync(join(ROOT, entry), copy.path(entry), { recursive: true });
  }
  const listing = execSync('npm pack . --dry-run --json --offline', { cwd: copy.root, encoding: 'utf8' });
  return JSON.parse(listing)[0].files.map(({ path }) => path);
}

test('the installed docs link only to files that the package has', () => {
  const files = packedFiles();
  const links = files
    .filter((file) => file.endsWith('.md'))
    .flatMap((page) => {
      const prose = readFileSync(join(ROOT, page), 'utf8').replace(/^```[\s\S]*?^```/gm, '');
      const targets = [...prose.matchAll(/(?:\]\(|^\[[^\]]+\]: |\b(?:src|href)=")([^)"#\s]+)/gm)].map(([, to]) => to);
      const local = targets.filter((target) => !/^[a-z]+:/.test(target));
      return local.map((target) => ({ page, to: posix.join(posix.dirname(page), decodeURI(target), '.') }));
    });
  expect(links).toContainEqual({ page: 'README.md', to: 'docs/experiments.md' });
  expect(links.filter(({ to }) => !files.some((file) => file === to || file.startsWith(`${to}/`)))).toEqual([]);
});
