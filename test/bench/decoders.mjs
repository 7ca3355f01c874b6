// Our H.266 decoder against FFmpeg's on one thread. Each has a process of its own, and neither one's start-up counts.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { program, runFfmpeg8 } from '../support/ffmpeg8-decoder.mjs';
import { CLI, QPS, timed, writeClip } from './tools.mjs';

const DECODING = fileURLToPath(new URL('decoding.mjs', import.meta.url));

function ffmpegSeconds(streams) {
  const { status, log } = runFfmpeg8(Buffer.concat(streams), 'info', ['-benchmark', '-f', 'null', '-']);
  if (status !== 0) throw new Error(`FFmpeg did not decode the streams\n${log}`);
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(log);
  return Number(user) + Number(system);
}

export function benchDecoders({ format, pictures }, effort, folder) {
  const clip = writeClip(join(folder, 'clip.y4m'), format, pictures);
  const codec = join(folder, 'codec.json5');
  writeFileSync(codec, JSON.stringify({ base: 'vvc', effort }));
  const files = QPS.map((qp) => join(folder, `${qp}.266`));
  for (const [i, qp] of QPS.entries())
    timed(process.execPath, [CLI, 'encode', clip, '-o', files[i], '--qp', qp, '--codec', codec]);

  const samples = QPS.length * pictures.length * format.width * format.height;
  const row = (seconds) => ({ 'million luma samples a second': (samples / 1e6 / seconds).toFixed(1) });
  const [first, later] = JSON.parse(timed(process.execPath, [DECODING, ...files]).stdout);
  const rows = { intralab: row(later), 'intralab, while it compiles': row(first) };
  if (program) rows.FFmpeg = row(ffmpegSeconds(files.map((file) => readFileSync(file))));
  else console.log('Set INTRALAB_FFMPEG8 to an ffmpeg of version 8 or later, to time FFmpeg too.');
  console.table(rows);
}
