// The anchor of this checkout against that of another, such as a release: whole processes in turn, on one clip.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, QPS, timed, writeClip } from './tools.mjs';

export function benchCheckouts({ format, pictures }, checkout, efforts, folder) {
  const clip = writeClip(join(folder, 'clip.y4m'), format, pictures);
  const [stream, codec] = ['clip.hevc', 'codec.json5'].map((name) => join(folder, name));
  const programs = [CLI, join(checkout, 'dist/core/cli/main.js')];
  const row = (effort) => {
    writeFileSync(codec, JSON.stringify({ effort }));
    const seconds = [0, 0];
    let isSame = true;
    for (const qp of QPS) {
      const streams = [];
      // In this order, a steady drift in the machine's speed cancels.
      for (const which of [0, 1, 1, 0]) {
        const args = [programs[which], 'encode', clip, '-o', stream, '--qp', qp, '--codec', codec];
        seconds[which] += timed(process.execPath, args).seconds / 2;
        streams[which] = readFileSync(stream);
      }
      isSame &&= streams[0].equals(streams[1]);
    }
    const [ours, theirs] = seconds.map((total) => total.toFixed(1));
    return { 'CPU seconds': ours, other: theirs, ratio: (seconds[0] / seconds[1]).toFixed(3), 'same bytes': isSame };
  };
  console.table(Object.fromEntries(efforts.map((effort) => [effort, row(effort)])));
}
