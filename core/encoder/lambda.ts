import { type CodecSetup, SETUP, TOOLS, type Tools } from '../codec/setup.js';
import { inject, injectable } from '../plugin/tokens.js';

/** What one bit is worth in each plane. Chroma's follows its own QP, so each plane is traded off at its own step size. */
@injectable()
export class Lambdas {
  /** In squared error. */
  readonly ofPlane: readonly number[];
  private readonly roughWeight: number;

  constructor(@inject(SETUP) { format }: CodecSetup, @inject(TOOLS) { base }: Tools) {
    this.roughWeight = base.limits.roughWeight ?? 1.5;
    this.ofPlane = base.lambdas ?? base.planeQps.map((qp) => 0.57 * 2 ** ((qp - 12) / 3) * 4 ** (format.bitDepth - 8));
  }

  /** In SATD, for rough costs. */
  satdPerBit(plane: number): number {
    return this.roughWeight * Math.sqrt(this.ofPlane[plane]);
  }
}
