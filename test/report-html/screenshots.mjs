// Retakes the pictures in docs/ from a real report: node test/report-html/screenshots.mjs results/quickstart/report.html
import { execSync } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import sharp from 'sharp';

const save = (name, bytes) =>
  sharp(bytes)
    .png({ palette: true, dither: 0 })
    .toFile(fileURLToPath(new URL(`../../docs/${name}.png`, import.meta.url)));

const browser = await chromium.launch({ executablePath: execSync('command -v chromium').toString().trim() });
const page = await browser.newPage({ viewport: { width: 1168, height: 900 }, deviceScaleFactor: 1.5 });
await page.goto(pathToFileURL(process.argv[2]).href);
await page.waitForSelector('body[data-ready]');
const curves = await page.locator('#curves').boundingBox();
const clip = { x: 0, y: 0, width: 1168, height: curves.y + curves.height + 20 };
await save('report', await page.screenshot({ fullPage: true, clip }));

const right = page.getByLabel('Right', { exact: true });
await right.selectOption({ index: (await right.locator('option').count()) - 1 });
await page.waitForSelector('[aria-busy=false]');
await page.getByLabel('Modes').check();
await page.getByLabel('Colour by').selectOption('Predictor');
const canvas = page.locator('canvas').first();
for (let step = 0; step < 2; step++) await canvas.dblclick({ position: { x: 235, y: 75 } });
await canvas.hover({ position: { x: 330, y: 400 } });
await page.waitForSelector('[aria-busy=false]');
await save('inspector', await page.locator('#inspector-view').screenshot());
await browser.close();
