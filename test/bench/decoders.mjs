// Our H.266 decoder against FFmpeg's on one thread. Neither one's start-up counts, and ours is warmed up by a pass.
import { resolveCodec } from '../../dist/core/codec/config.js';
import { decodeStream } from '../../dist/core/decoder/decoder.js';
import { Encoder } from '../../dist/core/encoder/encoder.js';
import { loadPlugins } from '../../dist/core/plugin/load.js';
import { program, runFfmpeg8 } from '../support/ffmpeg8-decoder.mjs';
import { QPS } from './tools.mjs';

async function ourSeconds(streams, registry) {
  const before = process.cpuUsage();
  for (const stream of streams) for await (const _picture of decodeStream([stream], registry));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function ffmpegSeconds(streams) {
  const { status, log } = runFfmpeg8(Buffer.concat(streams), 'info', ['-benchmark', '-f', 'null', '-']);
  if (status !== 0) throw new Error(`FFmpeg did not decode the streams\n${log}`);
  const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(log);
  return Number(user) + Number(system);
}

export async function benchDecoders({ format, pictures }, effort) {
  const registry = await loadPlugins();
  const codec = resolveCodec({ base: 'vvc', effort }, registry, 'the benchmark');
  const streams = QPS.map((qp) => {
    const encoder = new Encoder({ codec, registry, format, qp });
    const coded = pictures.map((picture) => encoder.encode(picture));
    encoder.close();
    return encoder.stream(coded);
  });
  const samples = QPS.length * pictures.length * format.width * format.height;
  const row = (seconds) => ({ 'million luma samples a second': (samples / 1e6 / seconds).toFixed(1) });
  await ourSeconds(streams, registry);
  const rows = { intralab: row(await ourSeconds(streams, registry)) };
  if (program) rows.FFmpeg = row(ffmpegSeconds(streams));
  else console.log('Set INTRALAB_FFMPEG8 to an ffmpeg of version 8 or later, to time FFmpeg too.');
  console.table(rows);
}
