// Opens pages in the Chromium on PATH. Without one the tests are skipped, except in CI, where that is a failure.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export const skipBrowser = !executablePath && process.env.CI !== 'true';

/** Returns `open(path)`. A test fails if its page logs a warning or an error, or asks for anything but itself. */
export function useBrowser() {
  let browser: Browser | undefined;
  const problems = [];
  afterAll(() => browser?.close());
  afterEach(async () => {
    for (const context of browser?.contexts() ?? []) await context.close();
    expect(problems.splice(0)).toEqual([]);
  });
  return async (path, options = {}) => {
    if (!executablePath) throw new Error('CI needs Chromium on PATH');
    browser ??= await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, offline: true, ...options });
    // The test's own timeout is the only one, since a busy machine can outlast Playwright's 30 s.
    page.setDefaultTimeout(0);
    const url = pathToFileURL(path).href;
    page.on('console', (message) => ['warning', 'error'].includes(message.type()) && problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('request', (request) => request.url() !== url && problems.push(`requested ${request.url()}`));
    await page.goto(url);
    if (options.javaScriptEnabled !== false) await page.waitForSelector('body[data-ready]');
    return page;
  };
}

/** Waits until the inspector has drawn what was asked of it. */
export const settled = (page) => page.waitForSelector('#inspector-view[aria-busy=false]');
