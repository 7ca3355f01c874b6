// Tests that need FFmpeg 8, and what it reads in a stream's headers.
import { vi } from 'vitest';
import { av } from './ffmpeg8-decoder.mjs';
import { longTestIf } from './long.js';
import { testIf } from './needs.js';

export { ffmpeg8Decode } from './ffmpeg8-decoder.mjs';

const NEED = 'INTRALAB_NODE_AV (FFmpeg 8)';

export const hasFfmpeg8 = Boolean(av);
export const ffmpeg8Test = testIf(av, NEED);
export const longFfmpeg8Test = longTestIf(av, NEED);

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
