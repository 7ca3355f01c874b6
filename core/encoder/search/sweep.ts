import type { ModeTable } from '../../codec/mode-table.js';

/** The listed modes that a block scores first: all without a direction, and every `step`th of the fan. */
export class Sweep {
  readonly step: number;
  /** The modes' numbers in each predictor that has any. */
  readonly runs: readonly { readonly owner: number; readonly indices: Int32Array }[];

  constructor(
    { fan, undirected }: ModeTable,
    readonly mostDirections: number,
  ) {
    let step = 1;
    while (fan.length - 1 > step * (mostDirections - 1)) step *= 2;
    const modes = [...undirected, ...fan.filter((_, place) => place % step === 0)];
    this.step = step;
    this.runs = [...new Set(modes.map(({ owner }) => owner))].map((owner) => ({
      owner,
      indices: Int32Array.from(modes.flatMap((mode) => (mode.owner === owner ? mode.index : []))),
    }));
  }
}
