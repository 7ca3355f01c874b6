// A copy's part of a unit's syntax, H.266 7.3.11.5, 7.3.11.7 and 7.3.11.8.
import type { Coder, FlagElement, IndexElement, NumberElement, Proposal, Syntax, TreeNode } from 'intralab/plugin';
import type { Vector } from '../../shared/matching/matcher.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { VECTOR_LIMIT } from './area.js';
import { type Candidates, NAME, NO_VECTOR } from './candidates.js';

/** The modes. The first two take a candidate as it is, and the others send a difference from one. */
export const SKIP = 0;
export const MERGE = 1;
export const VECTOR_ALONE = 2;
export const VECTOR = 3;

/** The step of a difference that is sent coarsely (AMVR). */
export const COARSE = 4;

export interface Copy extends Vector {
  /** The index of the candidate. */
  readonly from: number;
  /** The step of the difference: 1 or `COARSE`. */
  readonly step: number;
}

export interface SyntaxOptions {
  readonly candidates: number;
  readonly coarseVectors: boolean;
}

const NO_COPY: Copy = { ...NO_VECTOR, from: 0, step: 1 };

/** To the nearest multiple of a step; halves go towards 0 (8.5.2.14). */
export function rounded(value: number, step: number): number {
  return step === 1 ? value : (value + (value < 0 ? 2 : 1)) & -COARSE;
}

const wrapped = (value: number): number => ((value + VECTOR_LIMIT) & (2 * VECTOR_LIMIT - 1)) - VECTOR_LIMIT;

export class CopySyntax {
  private readonly skipFlag: FlagElement;
  private readonly copyFlag: FlagElement;
  private readonly mergeFlag: FlagElement;
  private readonly mergeIndex: IndexElement;
  private readonly overZero: FlagElement;
  private readonly overOne: FlagElement;
  private readonly remainder: NumberElement;
  private readonly secondFlag: FlagElement;
  private readonly coarseFlag: FlagElement;
  private readonly residualFlag: FlagElement;
  /** The encoder prices the first two flags with every mode of a region, so their contexts are kept. */
  private region: TreeNode | undefined;
  private skipping = 0;
  private copying = 0;

  constructor(
    syntax: Syntax,
    qp: number,
    private readonly options: SyntaxOptions,
    private readonly candidates: Candidates,
  ) {
    const flag = (initValue: number, shift: number) => syntax.flag(vvcContexts(qp, [initValue], [shift]));
    this.skipFlag = syntax.flag(vvcContexts(qp, [0, 26, 28], [5, 4, 8]));
    this.copyFlag = syntax.flag(vvcContexts(qp, [17, 42, 36], [1, 5, 8]));
    this.mergeFlag = flag(26, 4);
    this.mergeIndex = syntax.unary(vvcContexts(qp, [34], [4]));
    this.overZero = flag(14, 9);
    this.overOne = flag(45, 5);
    this.remainder = syntax.golomb(1);
    this.secondFlag = flag(42, 12);
    this.coarseFlag = flag(34, 5);
    this.residualFlag = flag(6, 4);
  }

  code(coder: Coder, region: TreeNode, held: Proposal | undefined): Proposal | undefined {
    if (region !== this.region) this.turnTo(region);
    const skips = this.skipFlag.code(coder, held?.mode === SKIP, this.skipping);
    if (!skips && !this.copyFlag.code(coder, held !== undefined, this.copying)) return undefined;
    const copy = (held?.data as Copy | undefined) ?? NO_COPY;
    const list = this.candidates.of(region);
    if (skips || this.mergeFlag.code(coder, held?.mode === MERGE)) {
      const from = this.mergeIndex.code(coder, copy.from, this.options.candidates);
      const { dx, dy } = list[from] ?? NO_VECTOR;
      return { mode: skips ? SKIP : MERGE, data: { dx, dy, from, step: 1 } };
    }
    const data = this.codeVector(coder, list, copy);
    return { mode: this.residualFlag.code(coder, held?.mode === VECTOR) ? VECTOR : VECTOR_ALONE, data };
  }

  private turnTo(region: TreeNode): void {
    const { x, y } = region;
    this.region = region;
    this.skipping = this.copying = 0;
    for (const neighbour of [region.regionAt(x - 1, y, 'luma'), region.regionAt(x, y - 1, 'luma')]) {
      if (neighbour?.mode?.plugin !== NAME) continue;
      this.copying++;
      if (neighbour.mode.index === SKIP) this.skipping++;
    }
  }

  private codeVector(coder: Coder, list: readonly Vector[], held: Copy): Copy {
    const { candidates, coarseVectors } = this.options;
    const heldStart = list[held.from] ?? NO_VECTOR;
    const [across, down] = this.codeDifference(
      coder,
      (held.dx - rounded(heldStart.dx, held.step)) / held.step,
      (held.dy - rounded(heldStart.dy, held.step)) / held.step,
    );
    const from = candidates > 1 && this.secondFlag.code(coder, held.from === 1) ? 1 : 0;
    const isCoarse = coarseVectors && (across !== 0 || down !== 0) && this.coarseFlag.code(coder, held.step === COARSE);
    const step = isCoarse ? COARSE : 1;
    const { dx, dy } = list[from] ?? NO_VECTOR;
    return { dx: wrapped(rounded(dx, step) + across * step), dy: wrapped(rounded(dy, step) + down * step), from, step };
  }

  private codeDifference(coder: Coder, across: number, down: number): [number, number] {
    const movesAcross = this.overZero.code(coder, across !== 0);
    const movesDown = this.overZero.code(coder, down !== 0);
    const isFarAcross = movesAcross && this.overOne.code(coder, Math.abs(across) > 1);
    const isFarDown = movesDown && this.overOne.code(coder, Math.abs(down) > 1);
    return [
      movesAcross ? this.codeRest(coder, across, isFarAcross) : 0,
      movesDown ? this.codeRest(coder, down, isFarDown) : 0,
    ];
  }

  private codeRest(coder: Coder, value: number, isFar: boolean): number {
    const magnitude = isFar ? 2 + this.remainder.code(coder, Math.abs(value) - 2) : 1;
    return coder.bypass(value < 0 ? 1 : 0, 1) ? -magnitude : magnitude;
  }
}
