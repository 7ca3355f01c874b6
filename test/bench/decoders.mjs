// Our H.266 decoder against FFmpeg 8's on one thread, in one process and after a pass that warms both up.
import { resolveCodec } from '../../dist/core/codec/config.js';
import { decodeStream } from '../../dist/core/decoder/decoder.js';
import { Encoder } from '../../dist/core/encoder/encoder.js';
import { loadPlugins } from '../../dist/core/plugin/load.js';
import { av, ffmpeg8Decode } from '../support/ffmpeg8-decoder.mjs';
import { QPS } from './tools.mjs';

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export async function benchDecoders({ format, pictures }, effort) {
  const registry = await loadPlugins();
  const codec = resolveCodec({ base: 'vvc', effort }, registry, 'the benchmark');
  const clips = QPS.map((qp) => {
    const encoder = new Encoder({ codec, registry, format, qp });
    const coded = pictures.map((picture) => encoder.encode(picture));
    encoder.close();
    const accessUnits = coded.map(({ bytes }, i) => (i === 0 ? Buffer.concat([encoder.header.bytes, bytes]) : bytes));
    return { stream: encoder.stream(coded), accessUnits };
  });
  const decoders = {
    async intralab({ stream }) {
      for await (const _picture of decodeStream([stream], registry));
    },
  };
  if (av) {
    decoders.FFmpeg = ({ accessUnits }) => {
      if (ffmpeg8Decode(accessUnits).errors.length > 0) throw new Error('FFmpeg did not decode a stream');
    };
  } else console.log('Set INTRALAB_NODE_AV, as .ci/run does, to time FFmpeg too.');

  const samples = QPS.length * pictures.length * format.width * format.height;
  const rows = {};
  for (const [name, decode] of Object.entries(decoders)) {
    const pass = async () => {
      for (const clip of clips) await decode(clip);
    };
    await pass();
    rows[name] = { 'million luma samples a second': (samples / 1e6 / (await cpuSeconds(pass))).toFixed(1) };
  }
  console.table(rows);
}
