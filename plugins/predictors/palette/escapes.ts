import type { TransformBlock } from 'intralab/plugin';
import { skipSteps } from '../../shared/vvc-levels/steps.js';

/** Larger levels give the largest sample anyway. */
export const LARGEST_ESCAPE = 4095;
export const ESCAPE_ORDER = 5;

/** An escaped sample is quantised from 0, with the step of a block that skips the transform. */
export class EscapeSteps {
  /** By plane, in 1024ths. */
  private readonly steps: readonly number[];
  private readonly maxValue: number;

  constructor(planeQps: readonly number[], bitDepth: number, minQp: number) {
    this.steps = planeQps.map((qp) => skipSteps(bitDepth, minQp).factor({ qp } as TransformBlock));
    this.maxValue = (1 << bitDepth) - 1;
  }

  levelOf(sample: number, plane: number): number {
    return Math.round((1024 * sample) / this.steps[plane]);
  }

  sampleOf(level: number, plane: number): number {
    return Math.min(Math.floor((level * this.steps[plane] + 512) / 1024), this.maxValue);
  }
}
