import type { PredictionBlock } from '../../codec/block.js';
import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { Node } from '../../codec/node.js';
import { type CodecSetup, SETUP } from '../../codec/setup.js';
import { LumaModeSyntax } from '../../codec/syntax/luma-mode.js';
import { TreeSyntax } from '../../codec/syntax/tree.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Counters } from '../bit-counter.js';
import { BlockCoder, type Trial } from '../block-coder.js';
import { SEARCH_LIMITS, type SearchLimits } from './effort.js';
import { Races } from './race.js';
import { MAX_CANDIDATES, RoughSearch } from './rough-search.js';
import { Shortlist } from './shortlist.js';

/** Codes luma blocks, choosing the mode of those that signal one. Costs of Infinity mean "over budget". */
@injectable()
export class LumaSearch {
  private readonly limits: SearchLimits;
  /** One more than there are finalists, so that one is always free. */
  private readonly trials: readonly Trial[];
  /** Its "choices" are indices into the rough candidates, its "modes" indices into `trials`. */
  private readonly finalists = new Shortlist(MAX_CANDIDATES);
  private readonly residualCosts = new Float64Array(MAX_CANDIDATES);

  constructor(
    @inject(SETUP) { codec }: CodecSetup,
    @inject(ModeSet) private readonly modes: ModeSet,
    @inject(LumaModeSyntax) private readonly syntax: LumaModeSyntax,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(BlockCoder) private readonly coder: BlockCoder,
    @inject(Counters) private readonly counters: Counters,
    @inject(RoughSearch) private readonly rough: RoughSearch,
    @inject(Races) private readonly races: Races,
  ) {
    this.limits = SEARCH_LIMITS[codec.effort];
    this.trials = Array.from({ length: this.limits.finalists + 1 }, () => coder.createTrial());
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

  /** Chooses and codes the mode of a region that is one block. The node keeps a mode even when over budget. */
  choose(node: Node): number {
    const { syntax, finalists, limits } = this;
    const { looking } = this.counters;
    syntax.prepare(node);
    const block = this.coder.open(node, 0);
    const candidates = this.rough.candidates(block);
    finalists.clear(limits.finalists);
    for (let i = 0; i < candidates.count; i++) {
      const mode = this.modes.all[candidates.modes[i]];
      const choice = candidates.choices[i];
      syntax.codeMode(looking, mode);
      syntax.codeLineChoice(looking, syntax.lineChoices(mode), choice);
      const bits = looking.take();
      let free = 0;
      while (finalists.has(free)) free++;
      this.residualCosts[i] = this.coder.estimate(
        this.trials[free],
        node,
        block,
        mode,
        choice,
        syntax.likelyAs(mode).scanOrder,
      );
      finalists.offer(free, i, bits + this.residualCosts[i]);
    }
    finalists.trim(finalists.costs[0] + limits.finalMargin);
    if (finalists.count === 1) return this.commitFinalist(0, candidates, node, block);

    const race = this.races.open(node, true, false, Infinity);
    let { mode, likelyAs, lineChoice, coded, skipped } = node;
    for (let i = 0; i < finalists.count; i++) {
      race.next();
      if (race.finish(this.commitFinalist(i, candidates, node, block)))
        ({ mode, likelyAs, lineChoice, coded, skipped } = node);
    }
    node.mode = mode;
    node.likelyAs = likelyAs;
    node.lineChoice = lineChoice;
    node.coded = coded;
    node.skipped = skipped;
    return this.races.close();
  }

  /** The modes worth trying for a region that must split, judged by its first block. */
  spanningCandidates(node: Node): { mode: CodedMode; lineChoice: number }[] {
    this.syntax.prepare(node);
    const { count, modes, choices } = this.rough.candidates(this.coder.open(node, 0));
    return Array.from({ length: Math.min(count, this.limits.spanning) }, (_, i) => ({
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

  private commitFinalist(place: number, candidates: Shortlist, node: Node, block: PredictionBlock): number {
    const { adapting } = this.counters;
    const index = this.finalists.choices[place];
    this.syntax.code(adapting, this.modes.all[candidates.modes[index]], candidates.choices[index]);
    return (
      adapting.take() + this.commit(this.trials[this.finalists.modes[place]], this.residualCosts[index], node, block)
    );
  }

  private commit(trial: Trial, estimate: number, node: Node, block: PredictionBlock): number {
    const { adapting } = this.counters;
    const cost = this.coder.commit(trial, estimate, node, block, trial.count > 0 || this.limits.alwaysTrySkip);
    adapting.bin(this.tree.codedContext(node, 0), node.coded & 1);
    return cost + adapting.take();
  }
}
