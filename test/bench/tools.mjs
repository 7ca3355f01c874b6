import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createPicture } from '../../dist/core/picture/picture.js';
import { openSource } from '../../dist/core/picture/source.js';
import { y4mFrame, y4mHeader } from '../../dist/core/picture/y4m.js';

export const QPS = [22, 27, 32, 37];
export const CLI = fileURLToPath(new URL('../../dist/core/cli/main.js', import.meta.url));

export async function withScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'intralab-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** One clip of the pictures that have the commonest size among the files. */
export async function readPictures(files) {
  const bySize = new Map();
  for (const file of files) {
    const source = await openSource(file, { chroma: '420', bitDepth: 8 });
    const size = `${source.format.width}×${source.format.height}`;
    if (!bySize.has(size)) bySize.set(size, { size, format: source.format, pictures: [] });
    bySize.get(size).pictures.push(await source.read(0));
    await source.close();
  }
  const [clip] = [...bySize.values()].sort((a, b) => b.pictures.length - a.pictures.length);
  console.log(`${clip.pictures.length} of ${files.length} pictures, those of ${clip.size}`);
  return clip;
}

export function writeClip(file, format, pictures) {
  writeFileSync(file, y4mHeader(format));
  for (const picture of pictures) appendFileSync(file, y4mFrame(picture, format));
  return file;
}

/** Runs a program; `seconds` is the user and system time of all its threads, as the shell counts it. */
export function timed(program, args) {
  // Node reads these certificates at every start, whether or not it needs them.
  const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;
  const script = 'TIMEFORMAT="%U %S"; time "$@"';
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', program, ...args.map(String)], {
    encoding: 'utf8',
    env: { ...env, LC_ALL: 'C' },
  });
  if (status !== 0) throw new Error(`${program} failed${status === 127 ? '; is it installed?' : ''}\n${stderr}`);
  const [user, system] = stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { seconds: user + system, stdout, stderr };
}

const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

/** Runs one of our commands. */
export function timeAndMemory(args) {
  const { seconds, stderr } = timed(process.execPath, ['--import', REPORT_PEAK, CLI, ...args]);
  return { 'CPU seconds': Number(seconds.toFixed(1)), 'peak MB': Math.round(/peak (\d+)/.exec(stderr)[1] * 0.001024) };
}

export function tiled({ planes }, format) {
  const picture = createPicture(format);
  for (const [index, { width, samples }] of picture.planes.entries()) {
    const tile = planes[index];
    for (let i = 0; i < samples.length; i++) {
      samples[i] = tile.samples[(Math.floor(i / width) % tile.height) * tile.width + ((i % width) % tile.width)];
    }
  }
  return picture;
}
