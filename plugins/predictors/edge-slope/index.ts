// Prediction along an edge that the decoder finds for itself (US 9,961,367), so that no direction is sent. The slope
// is one gradient times a table entry for the other, and each sample's line meets the border at (slope × coordinate) >> c.
import {
  ALL_SIDES,
  type Block,
  type Direction,
  definePredictor,
  type Kernels,
  PREDICTORS,
  type Predictor,
  type Report,
  z,
} from 'intralab/plugin';
import { EdgeFinder } from './edge-finder.js';
import { linkPredictAlong, type PredictAlong } from './kernels.js';
import { type Divide, exactDivision, type Slope, tableDivision } from './slope.js';

/** A rising edge is read from the side where it was found unless it is more than this many times flatter there. */
const FLATTEST = 2;
/** Beyond this, the line of any sample of a block runs into the first side. */
const STEEPEST_BACK = 64;

/** The slope of the current block's edge, worked out once. */
class EdgeSlope implements Slope {
  fromLeft = false;
  along = 0;
  back = 0;
  /** Undefined if there is no edge. */
  direction: Direction | undefined = undefined;
  private serial = -1;

  constructor(
    private readonly finder: EdgeFinder,
    private readonly divide: Divide,
    private readonly c: number,
  ) {}

  of(block: Block): this {
    if (block.serial === this.serial) return this;
    this.serial = block.serial;
    this.finder.find(block);
    const { gx, gy, isAbove } = this.finder;
    const x = Math.abs(gx);
    const y = Math.abs(gy);
    const isRising = gx < 0 === gy < 0;
    this.direction = undefined;
    if (x + y === 0) return this;
    this.fromLeft = isRising ? (isAbove ? y > FLATTEST * x : x <= FLATTEST * y) : y > x;
    const divisor = this.fromLeft ? y : x;
    const dividend = this.fromLeft ? x : y;
    const size = this.divide(dividend, divisor);
    const one = 1 << this.c;
    this.along = isRising ? size : 0 - size;
    if (!isRising)
      this.back = 0 - (dividend * STEEPEST_BACK > divisor ? this.divide(divisor, dividend) : STEEPEST_BACK * one);
    this.direction = this.fromLeft ? { dx: -one, dy: this.along } : { dx: this.along, dy: -one };
    return this;
  }
}

function replacingDc(
  base: Predictor,
  edge: EdgeSlope,
  predictAlong: PredictAlong,
  kernels: Kernels,
  report: Report,
): Predictor {
  const scratch = kernels.createBuffer();
  const edgeFor = (mode: number, block: Block): Direction | undefined =>
    base.modes[mode].role === 'dc' && block.plane === 0 ? edge.of(block).direction : undefined;
  const score: Predictor['score'] = (block, line, source, batch) => {
    base.score?.(block, line, source, batch);
    for (let i = 0; i < batch.count; i++) {
      if (!edgeFor(batch.modes[i], block)) continue;
      predictAlong(block, line, edge, scratch);
      batch.costs[i] = kernels.satd(source, scratch, block.width, block.height);
    }
  };
  return {
    modes: base.modes,
    direction: (mode, block) => edgeFor(mode, block) ?? base.modes[mode].direction,
    predict(mode, block, line, out) {
      if (!edgeFor(mode, block)) return base.predict(mode, block, line, out);
      predictAlong(block, line, edge, out);
      report();
    },
    withoutEdgeFilters: () => replacingDc(base.withoutEdgeFilters?.() ?? base, edge, predictAlong, kernels, report),
    // The other modes of the predictor that holds DC keep their fast scores, where those are exact.
    score: base.score && !base.scoreIsEstimate ? score : undefined,
  };
}

export default definePredictor({
  name: 'edge-slope',
  version: '1',
  description: 'Prediction along an edge that the decoder detects, with a division table for its slope',
  options: z.object({
    c: z.int().min(4).max(14).default(12).describe('Fractional bits of the slope and of the table'),
    tableSize: z.int().min(2).max(1024).default(64).describe('Entries in the division table'),
    threshold: z.int().min(1).max(2040).default(16).describe('Least |gx| + |gy| of an edge, for 8-bit samples'),
    division: z.enum(['table', 'exact']).default('table').describe('Divide exactly, to measure what the table loses'),
    signalling: z
      .enum(['own-mode', 'replace-dc'])
      .default('own-mode')
      .describe('Where an edge is found, add a mode or take DC'),
  }),
  sides: ALL_SIDES,
  create({ options: { c, tableSize, threshold, division, signalling }, format, kernels, resolve, report }): Predictor {
    const divide = division === 'table' ? tableDivision(c, tableSize) : exactDivision(c);
    const edge = new EdgeSlope(new EdgeFinder(threshold << (format.bitDepth - 8)), divide, c);
    const predictAlong = linkPredictAlong(kernels, c);
    if (signalling === 'own-mode') {
      return {
        modes: [{ name: 'edge' }],
        applies: (block) => edge.of(block).direction !== undefined,
        direction: (_mode, block) => edge.of(block).direction,
        predict(_mode, block, line, out) {
          // A later transform block of the region may find no edge of its own.
          if (edge.of(block).direction) predictAlong(block, line, edge, out);
          else
            out.samples.fill(
              (line.samples[line.above] + line.samples[line.left] + 1) >> 1,
              0,
              block.width * block.height,
            );
        },
      };
    }

    const base = resolve(PREDICTORS).find(({ modes }) => modes.some(({ role }) => role === 'dc'));
    if (!base) throw new Error("with signalling 'replace-dc', list it after a predictor that has a DC mode");
    return { ...replacingDc(base, edge, predictAlong, kernels, report), replaces: base };
  },
});
