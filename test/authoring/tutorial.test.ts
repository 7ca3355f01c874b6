// Follows the tutorial as a reader would: saves each file, types each command, and compares what is printed.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Project } from '../experiment/project.js';
import { longTest } from '../support/long.js';

const text = readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');
const blocks = [...text.matchAll(/^```(\w+)\n([\s\S]*?)^```$/gm)].map(([, language, body]) => ({ language, body }));

/** Keeps the run short; the experiment itself is the tutorial's. */
const SMALLER = ['--jobs', '1', '--inputs', 'pictures/a.y4m', 'pictures/b.y4m'];

/** Which block the search tries first is no part of the tutorial. */
const withoutNumbers = (line: string) => line.replace(/\d+/g, '0');

longTest('the tutorial works as written', async () => {
  const project = new Project();
  for (const [index, { language, body }] of blocks.entries()) {
    if (language === 'ts' || language === 'json5') project.write({ [/^\/\/ (\S+)\n/.exec(body)[1]]: body });
    if (language !== 'sh') continue;
    const args = /^npx intralab (.*)\n$/.exec(body)[1].split(' ');
    const { code, stdout, stderr } = await project.cli(...args, ...(args[0] === 'run' ? SMALLER : []));
    const shown = blocks[index + 1]?.language === 'text' ? blocks[index + 1].body : '';
    expect(code, stdout + stderr).toBe(shown.includes(' fails: ') ? 1 : 0);
    for (const line of shown.split(/…?\n/)) expect(withoutNumbers(stdout)).toContain(withoutNumbers(line));
    for (const counted of shown.match(/^.* was chosen .*$/gm) ?? []) expect(stdout).toContain(counted);
  }
  const { comparisons, tools } = project.summary('results/ramp');
  expect(comparisons).toMatchObject(['everywhere', 'from-8'].map((variant) => ({ variant, identical: false })));
  expect(tools.find(({ tool }) => tool === 'ramp').lumaArea).toBeGreaterThan(0);
});
