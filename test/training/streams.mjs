// The streams that tables are trained on: each picture of a folder at two QPs, with the predictors past VTM.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { encode } from '../../dist/core/index.js';

const QPS = [
  [22, 32],
  [27, 37],
];
const PREDICTORS = ['vvc-intra', 'dimd', 'timd', 'mip', 'sgpm', 'eip', 'template-fusion', 'cccm', 'cclm'];

/** No plugin here has a table that is trained on these streams, so they stay valid when one is trained again. */
const codecOf = (hasNetwork) => ({
  base: 'vvc',
  effort: 'standard',
  predictors: hasNetwork ? [...PREDICTORS, 'learned-predictor'] : PREDICTORS,
  modeCoding: 'ranked',
  referenceLines: 'fused-lines',
  residual: 'eight-states',
  loopFilters: ['long-deblocking'],
});

/** Streams are kept in `cache`, and coded only if they are not there. Every fifth picture is held out of training. */
export async function* trainingStreams(pictures, cache) {
  mkdirSync(cache, { recursive: true });
  for (const [index, file] of readdirSync(pictures).sort().entries()) {
    for (const [turn, qp] of QPS[index % 2].entries()) {
      const picture = join(pictures, file);
      const name = `${parse(file).name}-${qp}`;
      const path = join(cache, `${name}.bin`);
      const codec = codecOf((turn + (index >> 1)) % 2 === 1);
      if (!existsSync(path)) writeFileSync(path, (await encode(picture, { qp, codec })).stream);
      yield { name, picture, qp, stream: readFileSync(path), isHeldOut: index % 5 === 2 };
    }
  }
}
