// Weighs a block's candidates and the vectors that were found for it against the reconstruction, and proposes the best.
import type { Block, Layout, Proposal, SourceSearch, TreeNode } from 'intralab/plugin';
import type { Matcher, Vector } from '../../shared/matching/matcher.js';
import type { ReferenceArea } from './area.js';
import { adjoinsCopy, areSame, type Candidates, NO_VECTOR } from './candidates.js';
import { BREADTHS, Finder } from './finder.js';
import { COARSE, MERGE, rounded, SKIP, type SyntaxOptions, VECTOR, VECTOR_ALONE } from './syntax.js';

/** Roughly what the flags cost that a merged vector has less, and the least that a sent one costs in all. */
const SENT_FLAG_BITS = 3;
const LEAST_SENT_BITS = 8;
/** A residual is not tried where the copy's error is worth fewer bits than this. */
const LEAST_RESIDUAL_BITS = 5;
/** Luma alone chooses the mode, so a copy goes without a residual only if its chroma's error is worth fewer bits than this. */
const MOST_CHROMA_BITS = 16;

/** Costs are in bits: without a residual, and estimated with one. */
interface Option extends Vector {
  readonly from: number;
  readonly step: number;
  readonly isMerged: boolean;
  readonly bits: number;
  readonly alone: number;
  readonly withResidual: number;
}

function bitsOfPart(value: number): number {
  return value === 0 ? 1 : 2 * (32 - Math.clz32(Math.abs(value))) + 1;
}

function proposalOf(mode: number, { dx, dy, from, step }: Option): Proposal {
  return { mode, data: { dx, dy, from, step } };
}

export class CopySearch {
  private readonly finder: Finder;
  private options: Option[] = [];

  constructor(
    layout: Layout,
    private readonly chromaShift: number,
    private readonly syntax: SyntaxOptions,
    private readonly matcher: Matcher,
    private readonly area: ReferenceArea,
    private readonly candidates: Candidates,
  ) {
    this.finder = new Finder(layout, matcher, area);
  }

  propose(block: Block, search: SourceSearch): Proposal[] {
    const { range, quantised } = BREADTHS[search.effort];
    this.finder.turnTo(block, search);
    const isPromising = this.finder.isDrawn(block, search) || adjoinsCopy(block.region);
    // In a photograph a run of copies can only start at an exact repeat, and squares are enough to find those.
    if (!isPromising && block.region.width !== block.region.height) return [];
    this.area.turnTo(block, range);
    if (!isPromising && this.finder.find(block, search).length === 0) return [];
    const list = this.candidates.of(block.region);
    const options: Option[] = [];
    this.options = options;
    for (let from = 0; from < Math.min(list.length, this.syntax.candidates); from++) {
      if (this.isNew(list[from])) this.weigh(block, search, list[from], from, 1, true, from + 1);
    }
    if (!options.some(({ alone }) => alone <= LEAST_SENT_BITS)) {
      for (const vector of this.finder.find(block, search))
        if (this.isNew(vector)) this.send(block, search, vector, list);
    }
    if (options.length === 0) return [];

    const best = options.reduce((a, b) => (b.alone < a.alone ? b : a));
    const proposals = best.alone < Infinity ? [proposalOf(best.isMerged ? SKIP : VECTOR_ALONE, best)] : [];
    const hopeful = options.filter(({ bits }) => bits + LEAST_RESIDUAL_BITS < best.alone);
    for (const option of hopeful.sort((a, b) => a.withResidual - b.withResidual).slice(0, quantised)) {
      proposals.push(proposalOf(option.isMerged ? MERGE : VECTOR, option));
    }
    return proposals;
  }

  private isNew(vector: Vector): boolean {
    const { options } = this;
    for (let i = 0; i < options.length; i++) if (areSame(options[i], vector)) return false;
    return this.area.allows(vector.dx, vector.dy);
  }

  /** Weighs a vector in the cheapest way to send it. */
  private send(block: Block, search: SourceSearch, vector: Vector, list: readonly Vector[]): void {
    const { dx, dy } = vector;
    const longest = this.syntax.coarseVectors && (dx | dy) % COARSE === 0 ? COARSE : 1;
    let [least, bestFrom, bestStep] = [Infinity, 0, 1];
    for (let from = 0; from < Math.min(this.syntax.candidates, 2); from++) {
      const start = list[from] ?? NO_VECTOR;
      for (let step = 1; step <= longest; step *= COARSE) {
        const across = (dx - rounded(start.dx, step)) / step;
        const down = (dy - rounded(start.dy, step)) / step;
        // A difference of zero has no step.
        if (step > 1 && across === 0 && down === 0) continue;
        const bits = bitsOfPart(across) + bitsOfPart(down) + (step > 1 ? 1 : 0);
        if (bits < least) [least, bestFrom, bestStep] = [bits, from, step];
      }
    }
    this.weigh(block, search, vector, bestFrom, bestStep, false, least + SENT_FLAG_BITS);
  }

  private weigh(
    { region, planes }: Block,
    search: SourceSearch,
    vector: Vector,
    from: number,
    step: number,
    isMerged: boolean,
    bits: number,
  ): void {
    const { matcher } = this;
    const { dx, dy } = vector;
    const { source, sadPerBit } = search;
    const chroma = region.hasChroma ? this.chromaBits(region, search, vector) : 0;
    matcher.compare(source[0], planes[0], region, dx, dy);
    const alone = chroma > MOST_CHROMA_BITS ? Infinity : bits + chroma + matcher.ssd / sadPerBit ** 2;
    const withResidual = bits + Math.min(chroma, MOST_CHROMA_BITS) + matcher.sad / sadPerBit;
    this.options.push({ dx, dy, from, step, isMerged, bits, alone, withResidual });
  }

  /** What the error of the copied chroma is worth. That chroma may not be reconstructed yet, so the original stands in. */
  private chromaBits(
    { x, y, width, height }: TreeNode,
    { source, sadPerBit }: SourceSearch,
    { dx, dy }: Vector,
  ): number {
    const { matcher, chromaShift: shift } = this;
    const block = { x: x >> shift, y: y >> shift, width: width >> shift, height: height >> shift };
    let error = 0;
    for (let plane = 1; plane <= 2; plane++) {
      matcher.compare(source[plane], source[plane], block, dx >> shift, dy >> shift);
      error += matcher.ssd;
    }
    return error / sadPerBit ** 2;
  }
}
