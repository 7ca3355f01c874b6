import type { PredictionBlock } from '../../codec/block.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { LumaModeSyntax } from '../../codec/syntax/luma-mode.js';
import { TreeSyntax } from '../../codec/syntax/tree.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder, type Trial } from '../block-coder.js';
import { LEANS } from '../quantiser.js';
import { EFFORT_LIMITS, type EffortLimits, limitsFor, type SearchLimits } from './effort.js';
import { ModeMemory, REMEMBERED } from './mode-memory.js';
import { Races } from './race.js';
import { RoughSearch } from './rough-search.js';
import { CAPACITY, Shortlist } from './shortlist.js';

/** Codes luma blocks, choosing the mode of those that signal one. */
@injectable()
export class LumaSearch {
  private readonly effort: EffortLimits;
  private readonly mayLean: boolean;
  private readonly leaning: Trial;
  /** One more than there are finalists, so that one is always free. */
  private readonly trials: readonly Trial[];
  /** Its "choices" are indices into the rough candidates, its "modes" indices into `trials`. */
  private readonly finalists = new Shortlist();
  private readonly residualCosts = new Float64Array(CAPACITY);

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(LumaModeSyntax) private readonly syntax: LumaModeSyntax,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
    @inject(RoughSearch) private readonly rough: RoughSearch,
    @inject(ModeMemory) private readonly memory: ModeMemory,
    @inject(Races) private readonly races: Races,
  ) {
    this.effort = EFFORT_LIMITS[codec.effort];
    this.mayLean = codec.rdoq;
    this.leaning = coder.createTrial();
    this.trials = Array.from({ length: this.effort.square.finalists + 1 }, () => coder.createTrial());
  }

  /** Codes a leaf with its region's mode. */
  inherit(node: Node): number {
    const { mode, likelyAs, lineChoice } = node.lumaRegion;
    const block = this.coder.open(node, 0);
    const trial = this.trials[0];
    const cost = this.coder.estimate(
      trial,
      node,
      block,
      mode as CodedMode,
      lineChoice,
      (likelyAs as CodedMode).scanOrder,
    );
    return this.commit(trial, cost, node, block);
  }

  /** Chooses and codes the mode of a region that is one block. */
  choose(node: Node): number {
    const { finalists, rough } = this;
    const limits = limitsFor(this.effort, node);
    this.syntax.prepare(node);
    const block = this.coder.open(node, 0);
    const candidates = (limits.recalls ? rough.recall(node, block) : undefined) ?? rough.candidates(block, limits);
    this.pickFinalists(candidates, limits, node, block);
    const leaning = this.mayLean ? Math.min(limits.requantised, finalists.count) : 0;
    if (finalists.count + leaning === 1) return this.commitFinalist(0, 0, candidates, node, block);

    const race = this.races.open(node, true, false, Infinity);
    for (let place = 0; place < finalists.count; place++) {
      for (let lean = 0; lean < (place < leaning ? LEANS.length : 1); lean++) {
        race.next();
        race.finish(this.commitFinalist(place, lean, candidates, node, block));
      }
    }
    return this.races.close();
  }

  /** The modes worth trying for a region that must split, judged by its first block. */
  spanningCandidates(node: Node): { mode: CodedMode; lineChoice: number }[] {
    this.syntax.prepare(node);
    const limits = limitsFor(this.effort, node);
    const { count, modes, choices } = this.rough.candidates(this.coder.open(node, 0), limits);
    return Array.from({ length: Math.min(count, limits.spanning) }, (_, i) => ({
      mode: this.modes.all[modes[i]],
      lineChoice: choices[i],
    }));
  }

  /** Gives a region its mode; returns the bits. */
  signal(node: Node, mode: CodedMode, lineChoice: number): number {
    this.syntax.prepare(node);
    this.syntax.code(this.counters.adapting, mode, lineChoice);
    return this.counters.adapting.take();
  }

  private pickFinalists(candidates: Shortlist, limits: SearchLimits, node: Node, block: PredictionBlock): void {
    const { syntax, finalists } = this;
    const { looking } = this.counters;
    finalists.clear(limits.finalists);
    for (let i = 0; i < candidates.count; i++) {
      const mode = this.modes.all[candidates.modes[i]];
      syntax.codeMode(looking, mode);
      syntax.codeLineChoice(looking, syntax.lineChoices(mode), candidates.choices[i]);
      const bits = looking.take();
      let free = 0;
      while (finalists.has(free)) free++;
      this.residualCosts[i] = this.estimate(this.trials[free], node, block, mode, candidates.choices[i]);
      finalists.offer(free, i, bits + this.residualCosts[i]);
    }
    for (let rank = 0; rank < Math.min(finalists.count, REMEMBERED); rank++) {
      const index = finalists.choices[rank];
      this.memory.remember(node, rank, candidates.modes[index], candidates.choices[index]);
    }
    finalists.trim(finalists.costs[0] + limits.finalMargin);
  }

  private estimate(trial: Trial, node: Node, block: PredictionBlock, mode: CodedMode, lineChoice: number): number {
    return this.coder.estimate(trial, node, block, mode, lineChoice, this.syntax.likelyAs(mode).scanOrder);
  }

  private commitFinalist(
    place: number,
    lean: number,
    candidates: Shortlist,
    node: Node,
    block: PredictionBlock,
  ): number {
    const { adapting } = this.counters;
    const index = this.finalists.choices[place];
    const mode = this.modes.all[candidates.modes[index]];
    const choice = candidates.choices[index];
    this.syntax.code(adapting, mode, choice);
    const bits = adapting.take();
    if (lean === 0)
      return bits + this.commit(this.trials[this.finalists.modes[place]], this.residualCosts[index], node, block);
    this.leaning.lean = lean;
    this.estimate(this.leaning, node, block, mode, choice);
    return bits + this.commit(this.leaning, 0, node, block);
  }

  private commit(trial: Trial, estimate: number, node: Node, block: PredictionBlock): number {
    const { adapting } = this.counters;
    const cost = this.coder.commit(
      trial,
      estimate,
      node,
      block,
      trial.lean === 0 && trial.count >= this.effort.square.skipFrom,
    );
    adapting.bin(this.tree.codedContext(node, 0), node.coded & 1);
    return cost + adapting.take();
  }
}
