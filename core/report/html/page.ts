/** One HTML file with its style, script and data inside. Its security policy lets it load nothing else. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import type { DecodedPicture } from '../../decoder/decoder.js';
import { describeStandard } from '../standard.js';
import type { ChartData, FrameData } from './data.js';
import { html, Markup } from './markup.js';
import { packBlocks, packPlanes } from './packing.js';

/** Room for a usual frame in one piece: between two pieces, compression waits for this thread. */
const CHUNK_BYTES = 1 << 20;

const compress = async (content: string | Uint8Array) =>
  (await promisify(gzip)(content, { chunkSize: CHUNK_BYTES })).toString('base64');

/** Digits hardly compress, so a harder search would only slow a large sweep down. */
const compressCharts = (charts: ChartData) => gzipSync(JSON.stringify(charts), { level: 2 }).toString('base64');

/** Compression runs on other threads, so the next frame can be decoded meanwhile. */
export async function frameData(scene: string, name: string, frame: DecodedPicture): Promise<FrameData> {
  const { format, qp, bits, picture, blocks: traced = [] } = frame;
  const [planes, blocks] = await Promise.all([packPlanes(picture), JSON.stringify(packBlocks(traced))].map(compress));
  return { scene, name, standard: describeStandard(frame.codec, frame.conforms), qp, bits, format, planes, blocks };
}

/** What build.mjs made of browser/. */
export function bundleUrl(name: string): URL {
  const folder = import.meta.url.endsWith('.ts') ? '../../../dist/browser/' : '../../../browser/';
  return new URL(folder + name, import.meta.url);
}

const bundled = (name: string) => readFileSync(bundleUrl(name), 'utf8');

export function page(title: string, body: Markup, frames: readonly FrameData[], charts?: ChartData): string {
  const script = bundled(charts ? 'report.js' : 'inspect.js');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} · intralab</title>
<style>${new Markup(bundled('style.css'))}</style>
</head>
<body>
${body}
<script type="application/json" id="frame-data">${new Markup(JSON.stringify(frames).replaceAll('<', '\\u003c'))}</script>
${charts && html`<script type="application/gzip" id="chart-data">${compressCharts(charts)}</script>`}
<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}

/** The inspector alone, on the given frames. */
export function inspectorPage(title: string, frames: readonly FrameData[]): string {
  const body = html`<main class="wide">
<h1>${title}</h1>
<noscript>The inspector needs JavaScript.</noscript>
<div id="inspector-view"></div>
</main>`;
  return page(title, body, frames);
}
