// FFmpeg 8's H.266 decoder, from the package node-av. It is large and under the GPL, so it is no dependency of ours:
// INTRALAB_NODE_AV names a folder in which it is installed, as .ci/run does.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { vi } from 'vitest';
import { longTestIf } from './long.js';
import { testIf } from './needs.js';

const folder = process.env.INTRALAB_NODE_AV;
const NEED = 'INTRALAB_NODE_AV (FFmpeg 8)';
const entry = folder && createRequire(join(resolve(folder), 'package.json')).resolve('node-av');
const av = entry && (await import(pathToFileURL(entry).href));

export const hasFfmpeg8 = Boolean(av);
export const ffmpeg8Test = testIf(av, NEED);
export const longFfmpeg8Test = longTestIf(av, NEED);

/**
 * Takes a stream's access units. Gives all frames as a raw file holds them.
 * In a picture that is one unit wide, FFmpeg 8.1 goes wrong from the second row of any slice but the first.
 */
export function ffmpeg8Decode(accessUnits) {
  const codec = av.Codec.findDecoderByName('vvc');
  const [context, packet, frame] = [new av.CodecContext(), new av.Packet(), new av.Frame()];
  context.allocContext3(codec);
  context.threadCount = 1;
  context.setOption('err_detect', 'crccheck+explode');
  context.setOption('flags', '+unaligned'); // crop exactly
  context.open2Sync(codec, null);
  packet.alloc();
  frame.alloc();
  const frames = [];
  const errors = [];
  for (const bytes of [...accessUnits, undefined]) {
    if (bytes) packet.data = Buffer.from(bytes);
    let status = context.sendPacketSync(bytes ? packet : null);
    while (status >= 0) {
      status = context.receiveFrameSync(frame);
      if (status >= 0) frames.push(frame.toBuffer());
    }
    if (status !== av.AVERROR_EAGAIN && status !== av.AVERROR_EOF) errors.push(status);
  }
  for (const used of [packet, frame]) used.free();
  context.freeContext();
  return { raw: Buffer.concat(frames), errors };
}

/** The fields of an access unit's headers, by their names in the standard. */
export async function ffmpeg8Fields(accessUnit) {
  const [context, packet] = [new av.BitStreamFilterContext(), new av.Packet()];
  const fields = {};
  context.alloc(av.BitStreamFilter.getByName('trace_headers'));
  context.inputCodecParameters.codecId = av.AV_CODEC_ID_VVC;
  context.init();
  packet.alloc();
  packet.data = Buffer.from(accessUnit);
  av.Log.setCallback((_level, line) => {
    const [, name, value] = /^\d+ +(\S+) +[01]* = (-?\d+)/.exec(line) ?? [];
    if (name) fields[name] = Number(value);
  });
  context.sendPacketSync(packet);
  context.receivePacketSync(packet);
  // The log comes through the event loop.
  await vi.waitUntil(() => 'sh_qp_delta' in fields, 10_000).finally(() => av.Log.resetCallback());
  packet.free();
  context.free();
  return fields;
}

/** Of what `encodeAll` gives. */
export function accessUnitsOf({ stream, header, coded }) {
  const starts = coded.map((_, i) =>
    coded.slice(0, i).reduce((sum, { bytes }) => sum + bytes.length, i && header.bytes.length),
  );
  return starts.map((start, i) => stream.subarray(start, starts[i + 1]));
}
