// Memory for a large frame, time and memory for a long clip, and start-up.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, tiled, timeAndMemory, writeClip } from './tools.mjs';

export function benchScale({ format, pictures: [picture] }, base, folder) {
  const stream = join(folder, 'clip.hevc');
  const encode = (clipFormat, pictures, ...flags) =>
    timeAndMemory([
      'encode',
      writeClip(join(folder, 'clip.y4m'), clipFormat, pictures),
      '-o',
      stream,
      '--qp',
      27,
      ...flags,
    ]);
  const decode = () => timeAndMemory(['decode', stream, '-o', join(folder, 'decoded.y4m')]);
  const [standard, fast] = ['standard', 'fast'].map((effort) => {
    writeFileSync(join(folder, `${effort}.json5`), JSON.stringify({ base, effort }));
    return join(folder, `${effort}.json5`);
  });
  const large = { ...format, width: 3840, height: 2160 };
  console.table({
    'encode 3840×2160': encode(large, [tiled(picture, large)], '--codec', standard),
    'decode 3840×2160': decode(),
    'encode 3 frames': encode(format, Array(3).fill(picture), '--codec', fast),
    'decode 3 frames': decode(),
    'encode 30 frames': encode(format, Array(30).fill(picture), '--codec', fast),
    'decode 30 frames': decode(),
    'encode 300 frames': encode(format, Array(300).fill(picture), '--codec', fast),
    'decode 300 frames': decode(),
  });
  const waits = Array.from({ length: 11 }, () => {
    const start = performance.now();
    spawnSync(process.execPath, [CLI, '--help'], { env: {} });
    return performance.now() - start;
  });
  console.log(`--help: ${waits.sort((a, b) => a - b)[5].toFixed(0)} ms, the median of 11`);
}
