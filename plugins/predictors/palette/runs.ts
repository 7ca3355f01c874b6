// Chooses a block's indices and runs together, by a trellis along each line of its scan. A state is the run that a
// sample is in: of one index, or copying the line before. That line is settled by then. Costs are in bits.
import type { Syntax } from 'intralab/plugin';
import { type PaletteBlock, positionAbove } from './block.js';
import { LONGEST_TOLD, type PaletteSyntax, RUN_CONTEXTS } from './syntax.js';

/** 31 colours, the escape, and copying. */
const MAX_STATES = 33;
const LONGEST_LINE = 64;

export class RunSearch {
  /** By state: the least cost of getting there, and the length of the run on that way. */
  private readonly costs = new Float64Array(MAX_STATES);
  private readonly lengths = new Uint8Array(MAX_STATES);
  /** By position in the line and state: the state before. */
  private readonly origins = new Uint8Array(LONGEST_LINE * MAX_STATES);
  /** By the kind of run, then by its length less 1: the bits of its going on, and of its end. */
  private readonly onBits = new Float64Array(2 * LONGEST_TOLD);
  private readonly endBits = new Float64Array(2 * LONGEST_TOLD);

  constructor(
    private readonly syntax: Syntax,
    private readonly palette: PaletteSyntax,
  ) {}

  /**
   * Fills in the block's indices and runs, and returns their cost. What index i costs at a scan position, besides the
   * runs' bits, is `errors[places[position] * indexCount + i]`.
   */
  choose(block: PaletteBlock, places: Uint16Array, errors: Float64Array, indexCount: number): number {
    const { costs, lengths, origins, endBits } = this;
    const { indices, copiesAbove, lineLength } = block;
    this.readBits();
    const copying = indexCount;
    const indexBits = Math.log2(Math.max(indexCount - 1, 1));
    const [notAboveBits, aboveBits] = [0, 1].map((bin) => this.syntax.bitsOf(this.palette.aboveContext, bin));
    for (let state = 0; state < indexCount; state++)
      costs[state] = Math.log2(indexCount) + errors[places[0] * indexCount + state];
    costs[copying] = Infinity;
    lengths.fill(0);
    let last = 0;
    for (let start = 0; start < indices.length; start += lineLength) {
      for (let at = Math.max(start, 1); at < start + lineLength; at++) {
        const ways = (at - start) * MAX_STATES;
        const row = places[at] * indexCount;
        const above = start > 0 ? indices[positionAbove(at, lineLength)] : -1;
        let ended = 0;
        let afterIndex = Infinity;
        for (let state = 0; state < indexCount; state++) {
          const cost = costs[state] + endBits[lengths[state]];
          if (cost >= afterIndex) continue;
          afterIndex = cost;
          ended = state;
        }
        const indexAfterIndex = afterIndex + (start > 0 ? notAboveBits : 0) + indexBits;
        const indexAfterCopy = costs[copying] + endBits[LONGEST_TOLD + lengths[copying]] + indexBits;
        for (let state = 0; state < indexCount; state++) {
          this.goOn(state, 0, ways);
          // A new run cannot have the index with which the last one would have gone on.
          if (state !== ended) this.offer(state, ended, indexAfterIndex, ways);
          if (state !== above) this.offer(state, copying, indexAfterCopy, ways);
          costs[state] += errors[row + state];
        }
        if (start === 0) continue;
        this.goOn(copying, LONGEST_TOLD, ways);
        this.offer(copying, ended, afterIndex + aboveBits, ways);
        costs[copying] += errors[row + above];
      }
      last = this.keepBest(copying);
      for (let at = start + lineLength - 1, state = last; at >= start; at--) {
        copiesAbove[at] = Number(state === copying);
        indices[at] = state === copying ? indices[positionAbove(at, lineLength)] : state;
        state = origins[(at - start) * MAX_STATES + state];
      }
    }
    return costs[last];
  }

  private readBits(): void {
    const { syntax, palette } = this;
    for (let i = 0; i < 2 * LONGEST_TOLD; i++) {
      const context = palette.runContexts + RUN_CONTEXTS[Number(i >= LONGEST_TOLD)][i % LONGEST_TOLD];
      this.onBits[i] = syntax.bitsOf(context, 1);
      this.endBits[i] = syntax.bitsOf(context, 0);
    }
  }

  /** `kind` is where the bits for this kind of run start, and `ways` where the position's origins do. */
  private goOn(state: number, kind: number, ways: number): void {
    this.costs[state] += this.onBits[kind + this.lengths[state]];
    this.lengths[state] = Math.min(this.lengths[state] + 1, LONGEST_TOLD - 1);
    this.origins[ways + state] = state;
  }

  /** Starts a new run, if that is the cheaper way into a state. */
  private offer(state: number, origin: number, cost: number, ways: number): void {
    if (cost >= this.costs[state]) return;
    this.costs[state] = cost;
    this.lengths[state] = 0;
    this.origins[ways + state] = origin;
  }

  /** Closes all states but the cheapest, and returns that. */
  private keepBest(lastState: number): number {
    const { costs } = this;
    let best = 0;
    for (let state = 1; state <= lastState; state++) if (costs[state] < costs[best]) best = state;
    const cost = costs[best];
    costs.fill(Infinity);
    costs[best] = cost;
    return best;
  }
}
