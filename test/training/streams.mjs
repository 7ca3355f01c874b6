// The streams that tables are trained on: each picture of a folder at two QPs, by the base `vvc` at effort `fast`.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { encode } from '../../dist/core/index.js';

const QPS = [
  [22, 32],
  [27, 37],
];

/** Streams are kept in `cache`, and coded only if they are not there. Every fifth picture is held out of training. */
export async function* trainingStreams(pictures, cache) {
  mkdirSync(cache, { recursive: true });
  for (const [index, file] of readdirSync(pictures).sort().entries()) {
    for (const qp of QPS[index % 2]) {
      const picture = join(pictures, file);
      const name = `${parse(file).name}-${qp}`;
      const path = join(cache, `${name}.bin`);
      if (!existsSync(path))
        writeFileSync(path, (await encode(picture, { qp, codec: { base: 'vvc', effort: 'fast' } })).stream);
      yield { name, picture, qp, stream: readFileSync(path), isHeldOut: index % 5 === 2 };
    }
  }
}
