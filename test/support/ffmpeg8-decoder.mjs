// FFmpeg 8's H.266 decoder, from the package node-av. It is large and under the GPL, so it is no dependency of ours:
// INTRALAB_NODE_AV names a folder in which it is installed, as .ci/run does.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const folder = process.env.INTRALAB_NODE_AV;
const entry = folder && createRequire(join(resolve(folder), 'package.json')).resolve('node-av');
export const av = entry && (await import(pathToFileURL(entry).href));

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
