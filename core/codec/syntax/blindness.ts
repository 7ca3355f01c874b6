import { inject, injectable } from '../../plugin/tokens.js';
import { TOOLS, type Tools } from '../setup.js';

/**
 * A base may send modes ahead of the samples around them, but only in a picture where no mode's syntax depends on
 * samples. Such a picture is coded blind: without own flags, derived directions, line choices or strips. The encoder
 * does that wherever it gives the same bins, so a tool that never acts leaves the base's order as it is.
 */
@injectable()
export class Blindness {
  /** Whether any plugin of the codec could need sight. */
  readonly mayNeedSight: boolean;
  isBlind = false;
  /** Set by the mode syntax when it does something that it would not do blind. */
  neededSight = false;

  constructor(@inject(TOOLS) { predictors, referenceLines, partitioner, modeCoding }: Tools) {
    this.mayNeedSight =
      predictors.some(({ product }) => !product.listed || product.direction !== undefined) ||
      referenceLines.choices !== undefined ||
      partitioner.strips !== undefined ||
      modeCoding.readsSamples;
  }
}
