// Our `encode` against x265 veryslow: whole processes in turn, on one clip.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ffmpeg from '@ffmpeg-installer/ffmpeg';
import JSON5 from 'json5';
import { bdRate } from '../../dist/core/metrics/bd-rate.js';
import { meanQuality, measureFrame } from '../../dist/core/metrics/quality.js';
import { openSource } from '../../dist/core/picture/source.js';
import { CLI, QPS, timed, writeClip } from './tools.mjs';

const BEST = JSON5.parse(readFileSync(new URL('../../experiments/best.json5', import.meta.url), 'utf8')).variants.best;
const X265 = '--preset veryslow --tune psnr --keyint 1 --ipratio 1 --no-info --pools none --frame-threads 1 --no-wpp';

/** HEVC is decoded by ffmpeg. The ffmpeg that the project installs reads none of the other streams. */
async function qualityOf(stream, isHevc, pictures, folder) {
  const decoded = join(folder, 'decoded.y4m');
  if (isHevc) timed(ffmpeg.path, ['-y', '-f', 'hevc', '-i', stream, '-vsync', 0, decoded]);
  else timed(process.execPath, [CLI, 'decode', stream, '-o', decoded]);
  const source = await openSource(decoded);
  const frames = [];
  for (const [index, picture] of pictures.entries())
    frames.push(measureFrame(picture, await source.read(index), 8, ['psnr']));
  await source.close();
  return meanQuality(frames, 8);
}

export async function benchEncoders(clip, bases, efforts, folder) {
  const hasAnchor = bases.includes('hevc') && efforts.includes('standard');
  const codecs = bases.flatMap((base) => [
    ...efforts.map((effort) => [`${base}, ${effort}`, { base, effort }]),
    ...(base === 'hevc' && hasAnchor ? [['hevc, best.json5', BEST]] : []),
  ]);
  await compare(clip, codecs, folder);
  if (!hasAnchor) return;
  // Loading and compiling weigh less in a longer clip.
  const pictures = Array(4).fill(clip.pictures).flat();
  console.log(`The same pictures four times over, ${pictures.length} frames`);
  await compare({ ...clip, pictures }, [['hevc, standard', { base: 'hevc' }]], folder);
}

async function compare({ format, pictures }, codecs, folder) {
  const clip = writeClip(join(folder, 'clip.y4m'), format, pictures);
  const stream = join(folder, 'clip.hevc');
  const codec = join(folder, 'codec.json5');
  const x265 = (qp) => ({
    ...timed('x265', ['--input', clip, ...X265.split(' '), '--qp', qp, '-o', stream]),
    bits: 8 * statSync(stream).size,
  });
  const ours = (keys) => (qp) => {
    writeFileSync(codec, JSON.stringify(keys));
    const run = timed(process.execPath, [CLI, 'encode', clip, '-o', stream, '--qp', qp, '--codec', codec, '--json']);
    return { ...run, bits: JSON.parse(run.stdout).bits };
  };
  const encoders = [
    ['x265 veryslow', x265, true],
    ...codecs.map(([name, keys]) => [name, ours(keys), keys.base === 'hevc']),
  ];
  const runs = encoders.map(() => []);
  for (const qp of QPS) {
    for (const [index, [, encode, isHevc]] of encoders.entries())
      runs[index].push({ ...encode(qp), ...(await qualityOf(stream, isHevc, pictures, folder)) });
  }

  const total = (points) => points.reduce((sum, { seconds }) => sum + seconds, 0);
  const against = (points, qualityIn) => {
    const curve = (some) => some.map((point) => ({ rate: point.bits, quality: qualityIn(point) }));
    const { value, reason } = bdRate(curve(runs[0]), curve(points));
    return reason ?? `${value.toFixed(2)}%`;
  };
  const row = (points) => ({
    'CPU seconds': total(points).toFixed(1),
    'time ratio': (total(points) / total(runs[0])).toFixed(2),
    'BD-rate Y': against(points, ({ psnrY }) => psnrY),
    'BD-rate YUV': against(points, ({ psnrY, psnrU, psnrV }) => (6 * psnrY + psnrU + psnrV) / 8),
  });
  console.table(Object.fromEntries(encoders.map(([name], index) => [name, row(runs[index])])));
}
