// How the searches for copies grow with the picture, also where nearly every place matches.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPicture } from '../../dist/core/picture/picture.js';
import { tiled, timeAndMemory, writeClip } from './tools.mjs';

const CODEC = { effort: 'fast', addPredictors: [{ use: 'block-copy', area: 'picture' }, 'template-copy'] };

function pattern(format, sampleAt) {
  const picture = createPicture({ ...format, width: 12, height: 12 });
  for (const { samples } of picture.planes) samples.set(samples.map((_, i) => sampleAt(i)));
  return picture;
}

export function benchCopies({ format, pictures: [picture] }, folder) {
  const [clip, stream, codec] = ['clip.y4m', 'clip.bin', 'codec.json5'].map((name) => join(folder, name));
  writeFileSync(codec, JSON.stringify(CODEC));
  const tiles = {
    'the picture, tiled': picture,
    flat: pattern(format, () => 200),
    periodic: pattern(format, (i) => (i % 5 === 0 ? 40 : 200)),
  };
  const rows = {};
  for (const [name, tile] of Object.entries(tiles)) {
    for (const height of [1080, 2160]) {
      const size = { ...format, width: (height * 16) / 9, height };
      writeClip(clip, size, [tiled(tile, size)]);
      rows[`${name}, ${size.width}×${height}`] = timeAndMemory([
        'encode',
        clip,
        '-o',
        stream,
        '--qp',
        27,
        '--codec',
        codec,
      ]);
    }
  }
  console.table(rows);
}
