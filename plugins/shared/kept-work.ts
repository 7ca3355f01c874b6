import type { PicturePlane } from 'intralab/plugin';

function hasSame(kept: Uint16Array, { samples, origin, stride, width, height }: PicturePlane): boolean {
  let differences = 0;
  for (let row = origin; row < origin + height * stride; row += stride) {
    for (let i = row; i < row + width; i++) differences |= kept[i] ^ samples[i];
  }
  return differences === 0;
}

/** Saves the encoder from running a slow loop filter twice: once to choose its parameters, and again to apply them. */
export class KeptWork<Result> {
  private kept: { samples: Uint16Array[]; result: Result } | undefined;

  /** The work must depend on nothing that changes but these planes. */
  constructor(private readonly work: (planes: readonly PicturePlane[]) => Result) {}

  /** For `search`. */
  keep(planes: readonly PicturePlane[]): Result {
    this.kept = { samples: planes.map(({ samples }) => samples.slice()), result: this.work(planes) };
    return this.kept.result;
  }

  /** For `apply`: what was kept, if the planes are still the same. */
  take(planes: readonly PicturePlane[]): Result {
    const { kept } = this;
    this.kept = undefined;
    return kept?.samples.every((samples, i) => hasSame(samples, planes[i])) ? kept.result : this.work(planes);
  }

  /** Call when anything else that the work depends on changes. */
  drop(): void {
    this.kept = undefined;
  }
}
