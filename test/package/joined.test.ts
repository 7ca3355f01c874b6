// The build joins the codec into one file. What is known by identity must still exist only once.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as api from 'intralab/plugin';
import { expect, test } from 'vitest';
import { NO_SPLIT } from '../../core/plugin/partitioner.js';
import { KERNELS } from '../../core/plugin/tokens.js';

const CORE = join(import.meta.dirname, '../../dist/core');

test("a module's own file gives the same objects as the public API", () => {
  expect(NO_SPLIT).toBe(api.NO_SPLIT);
  expect(KERNELS).toBe(api.KERNELS);
});

test('no built file loads a second zod, and the joined one has its licence', () => {
  const scripts = readdirSync(CORE, { recursive: true }).filter((name) => name.endsWith('.js'));
  expect(scripts.filter((name) => /from ['"]zod\b/.test(readFileSync(join(CORE, name), 'utf8')))).toEqual([]);
  expect(readFileSync(join(CORE, 'joined.js'), 'utf8')).toMatch(/zod: MIT License/);
});
