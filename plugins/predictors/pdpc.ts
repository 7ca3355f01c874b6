// Position-dependent prediction combination, after H.266 8.4.5.2.15. Near the block's top and left edges a prediction
// is drawn towards reference samples that its mode ignores, with a weight that halves as the distance grows.
// It takes the place of the listed predictors before it, and of their own edge filters.
import {
  type Block,
  type Direction,
  definePredictor,
  FORMAT,
  inject,
  injectable,
  type Mode,
  PREDICTORS,
  type Predictor,
  REPORT,
  type ReferenceLine,
  type Report,
  type SampleFormat,
} from 'intralab/plugin';

function log2(value: number): number {
  return 31 - Math.clz32(value);
}

/** By scale, then by distance, in 64ths; a weight reaches 0 at a distance of 3 << scale. */
const WEIGHTS = [0, 1, 2].map((scale) =>
  Uint8Array.from({ length: 32 }, (_, distance) => (distance < 3 << scale ? 32 >> ((2 * distance) >> scale) : 0)),
);

function scaleOf({ width, height }: Block): number {
  return (log2(width * height) - 2) >> 2;
}

/** Planar and DC: towards the sample left of the row and the one above the column. */
function correctBothEdges(block: Block, { samples, above, left }: ReferenceLine, out: Uint16Array): void {
  const { width, height } = block;
  const scale = scaleOf(block);
  const weights = WEIGHTS[scale];
  for (let y = 0; y < height; y++) {
    const aboveWeight = weights[y];
    const beside = samples[left - y];
    const end = aboveWeight > 0 ? width : Math.min(width, 3 << scale);
    for (let x = 0, at = y * width; x < end; x++, at++) {
      const value = out[at];
      out[at] = value + ((weights[x] * (beside - value) + aboveWeight * (samples[above + x] - value) + 32) >> 6);
    }
  }
}

/**
 * A direction from above with a slope (in 32nds) of 0 or more; one from the left is the same, transposed. A straight
 * one takes on the other side's change from the corner. A slanted one is followed backwards to the other side.
 */
function correctSide(
  block: Block,
  line: ReferenceLine,
  fromLeft: boolean,
  slope: number,
  max: number,
  out: Uint16Array,
): boolean {
  const { samples } = line;
  const corner = samples[line.corner];
  const length = fromLeft ? block.width : block.height;
  const inverse = slope > 0 ? ((16384 + (slope >> 1)) / slope) | 0 : 0;
  const scale = slope > 0 ? Math.min(2, log2(length) + 8 - log2(3 * inverse - 2)) : scaleOf(block);
  if (scale < 0) return false;
  const depth = Math.min(fromLeft ? block.height : block.width, 3 << scale);
  const along = fromLeft ? 1 : block.width;
  const outwards = fromLeft ? 1 : -1;
  for (let distance = 0; distance < depth; distance++) {
    const weight = WEIGHTS[scale][distance];
    let from = line.corner + outwards * (1 + (((distance + 1) * inverse + 256) >> 9));
    let at = distance * (fromLeft ? block.width : 1);
    for (let i = 0; i < length; i++, at += along, from += outwards) {
      const value = out[at];
      // Only a change from the corner can leave the range; a mix of two samples cannot.
      if (slope > 0) out[at] = value + ((weight * (samples[from] - value) + 32) >> 6);
      else out[at] = Math.min(Math.max(value + ((weight * (samples[from] - corner) + 32) >> 6), 0), max);
    }
  }
  return true;
}

@injectable()
class Correction {
  private readonly maxValue: number;

  constructor(
    @inject(PREDICTORS) private readonly predictors: readonly Predictor[],
    @inject(FORMAT) format: SampleFormat,
    @inject(REPORT) private readonly report: Report,
  ) {
    this.maxValue = (1 << format.bitDepth) - 1;
  }

  replacements(): Predictor[] {
    const listed = this.predictors.filter((predictor) => predictor.listed);
    if (listed.length === 0) throw new Error('list it after the predictors that it is to correct');
    return listed.map((replaces) => {
      const base = replaces.withoutEdgeFilters?.() ?? replaces;
      return {
        replaces,
        modes: base.modes,
        score: replaces.score?.bind(replaces),
        scoreIsEstimate: true,
        predict: (mode, block, line, out) => {
          base.predict(mode, block, line, out);
          if (line.distance > 0) return;
          const direction = replaces.direction?.(mode, block) ?? base.modes[mode].direction;
          if (this.correct(base.modes[mode], direction, block, line, out.samples)) this.report();
        },
      };
    });
  }

  private correct(
    { role }: Mode,
    direction: Direction | undefined,
    block: Block,
    line: ReferenceLine,
    out: Uint16Array,
  ): boolean {
    if (direction === undefined) {
      if (role !== undefined) correctBothEdges(block, line, out);
      return role !== undefined;
    }
    const { dx, dy } = direction;
    // A direction between up and left already reads both sides.
    if (dy < 0 && dx >= 0) return correctSide(block, line, false, ((32 * dx) / -dy) | 0, this.maxValue, out);
    return dx < 0 && dy >= 0 && correctSide(block, line, true, ((32 * dy) / -dx) | 0, this.maxValue, out);
  }
}

export default definePredictor({
  name: 'pdpc',
  version: '1',
  description: 'Position-dependent correction, laid over the predictors listed before it',
  create: ({ resolve }) => resolve(Correction).replacements(),
});
