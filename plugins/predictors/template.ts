// Template-based mode derivation. The decoder tries the listed modes on the reconstructed strips, four samples thick,
// above and left of the block, and predicts with the two that fit best, each weighted by the other's error.
import {
  type Block,
  type Direction,
  definePredictor,
  type Kernels,
  PREDICTORS,
  PROBE,
  type Predictor,
  type Probe,
  type SampleBuffer,
  type ScoreBatch,
  z,
} from 'intralab/plugin';

const THICKNESS = 4;
/** A predictor with more modes than this is searched in steps, which are then halved around its best. */
const FIRST_PASS = 17;

interface Fit {
  predictor: Predictor;
  mode: number;
  error: number;
}

class Derivation {
  best: Fit;
  second: Fit;
  private serial = -1;
  private strips: Probe[] = [];
  private readonly batch: ScoreBatch;
  private readonly scratch: SampleBuffer;
  private readonly errors = new Int32Array(256);
  /** By shape, then by predictor. */
  private readonly offered = new Map<number, (readonly number[])[]>();

  constructor(
    private readonly predictors: readonly Predictor[],
    private readonly kernels: Kernels,
    private readonly above: Probe,
    private readonly left: Probe,
  ) {
    this.batch = kernels.createBatch();
    this.scratch = kernels.createBuffer();
    this.best = { predictor: predictors[0], mode: 0, error: 0 };
    this.second = { ...this.best };
  }

  /** Brings `best` and `second` up to date. Without any strip, or any mode for the shape, the first mode wins. */
  derive(block: Block): this {
    if (block.serial === this.serial) return this;
    this.serial = block.serial;
    this.strips = [];
    if (this.above.place(block, 0, -THICKNESS, block.width, THICKNESS)) this.strips.push(this.above);
    if (this.left.place(block, -THICKNESS, 0, THICKNESS, block.height)) this.strips.push(this.left);
    this.clear(this.best);
    this.clear(this.second);
    const offered = this.offeredFor(block);
    for (let i = 0; i < offered.length; i++) this.search(this.predictors[i], offered[i]);
    return this;
  }

  private clear(fit: Fit): void {
    fit.predictor = this.predictors[0];
    fit.mode = 0;
    fit.error = 1 << 29;
  }

  private offeredFor({ width, height }: Block): (readonly number[])[] {
    let offered = this.offered.get(64 * width + height);
    if (!offered) {
      const inOrder = (predictor: Predictor): number[] =>
        [...(predictor.offers?.(width, height, 'luma') ?? predictor.modes.keys())].sort((a, b) => a - b);
      offered = this.predictors.map(inOrder);
      this.offered.set(64 * width + height, offered);
    }
    return offered;
  }

  private search(predictor: Predictor, modes: readonly number[]): void {
    const { batch, errors } = this;
    let step = 1;
    while (modes.length - 1 > step * (FIRST_PASS - 1)) step *= 2;
    let leader = 0;
    let least = 1 << 29;
    for (let from = 0, to = modes.length, stride = step; step > 0; step >>= 1) {
      batch.count = 0;
      for (let place = from; place < to; place += stride) batch.modes[batch.count++] = modes[place];
      this.measure(predictor);
      for (let i = 0; i < batch.count; i++) {
        this.consider(predictor, batch.modes[i], errors[i]);
        if (errors[i] < least) leader = from + i * stride;
        least = Math.min(least, errors[i]);
      }
      stride = step;
      from = leader >= step >> 1 ? leader - (step >> 1) : leader + (step >> 1);
      to = Math.min(leader + step, modes.length);
    }
  }

  /** Fills `errors` for the batch's modes. */
  private measure(predictor: Predictor): void {
    const { batch, errors } = this;
    for (let i = 0; i < batch.count; i++) errors[i] = 0;
    for (const strip of this.strips) {
      if (predictor.score) predictor.score(strip, strip.line(0), strip.content, batch);
      else this.scoreByPredicting(predictor, strip);
      for (let i = 0; i < batch.count; i++) errors[i] += batch.costs[i];
    }
  }

  private scoreByPredicting(predictor: Predictor, strip: Probe): void {
    const { batch, scratch } = this;
    for (let i = 0; i < batch.count; i++) {
      predictor.predict(batch.modes[i], strip, strip.line(0), scratch);
      batch.costs[i] = this.kernels.satd(strip.content, scratch, strip.width, strip.height);
    }
  }

  private consider(predictor: Predictor, mode: number, error: number): void {
    const { best, second } = this;
    if (error >= second.error) return;
    second.predictor = predictor;
    second.mode = mode;
    second.error = error;
    if (error >= best.error) return;
    this.best = second;
    this.second = best;
  }
}

export default definePredictor({
  name: 'template',
  version: '1',
  description: 'Modes derived by the decoder from how well they predict the reconstructed border',
  options: z.object({
    blend: z.boolean().default(true).describe('Mix in the second-best mode when its error is under twice the best'),
  }),
  sides: [4, 64],
  create({ options, kernels, resolve, report }) {
    const predictors = resolve(PREDICTORS).filter(({ listed, modes }) => listed && modes.length > 0);
    if (predictors.length === 0) throw new Error('list it after the predictors whose modes it is to try');
    const derivation = new Derivation(predictors, kernels, resolve(PROBE), resolve(PROBE));
    const other = kernels.createBuffer();
    return {
      modes: [{ name: 'derived' }],
      applies: (block) => block.isAvailable(block.x, block.y - 1) || block.isAvailable(block.x - 1, block.y),
      direction(_mode, block): Direction | undefined {
        const { predictor, mode } = derivation.derive(block).best;
        return predictor.modes[mode].direction;
      },
      predict(_mode, block, line, out) {
        const { best, second } = derivation.derive(block);
        best.predictor.predict(best.mode, block, line, out);
        if (!options.blend || second.error >= 2 * best.error) return;
        second.predictor.predict(second.mode, block, line, other);
        kernels.blend(out, other, ((64 * best.error) / (best.error + second.error)) | 0, block.width * block.height);
        report('blended');
      },
    };
  },
});
