// Runs before each test file, in a process that goes on to other files.
import { register } from 'node:module';
import { beforeEach, inject } from 'vitest';
import { skipUnlessLong } from './long.js';

globalThis.hasLoaderHook ??= register('./separate-plugins.mjs', import.meta.url) ?? true;

beforeEach((context) => {
  if (context.task.name.startsWith(inject('retiredReleasedTests'))) {
    context.task.meta.needs = "the release's own search";
    context.skip();
  }
  if (inject('longReleasedTests').includes(context.task.name)) skipUnlessLong(context);
});
