// From the sums of some samples to the filters that cost least for them, their own bits included.
import { type AlfFilter, CLASS_COUNT, type CrossFilter, type LumaSet } from '../parameters.js';
import { bitsOf, codeCoefficient, codeCrossCoefficient, codeLumaSet } from '../set-syntax.js';
import { CHROMA_TAPS, CROSS_TAPS, LUMA_TAPS } from '../taps.js';
import { Quantiser } from './quantise.js';
import { Sums } from './sums.js';
import { Equations } from './wiener.js';

const CLIP_BITS = 2;
/** The search for clipping indices starts in the middle. */
const FIRST_CLIP = 2;
const REGROUPINGS = 3;

interface Fitted extends AlfFilter {
  /** The change of the error, plus the filter's bits. */
  readonly cost: number;
}

/** Classes that share a filter. */
interface Group {
  readonly classes: readonly number[];
  readonly sums: Sums;
  readonly filter: Fitted;
  /** What real coefficients would save. */
  readonly gain: number;
}

/** A merging of two groups, with the clipping indices of the one that suit both better. */
interface Merger {
  readonly pair: readonly [Group, Group];
  readonly clips: readonly number[];
  readonly loss: number;
}

function leastBy<T>(items: readonly T[], costOf: (item: T) => number): T {
  const costs = items.map(costOf);
  return items[costs.indexOf(Math.min(...costs))];
}

export class Designer {
  private readonly luma = new Equations(LUMA_TAPS.length);
  private readonly chroma = new Equations(CHROMA_TAPS.length);
  private readonly cross = new Equations(CROSS_TAPS.length);
  private readonly whole = new Quantiser(
    Array.from({ length: 256 }, (_, i) => i - 128),
    codeCoefficient,
  );
  private readonly powers = new Quantiser(
    [-64, -32, -16, -8, -4, -2, -1, 0, 1, 2, 4, 8, 16, 32, 64],
    codeCrossCoefficient,
  );

  lumaSet(byClass: readonly Sums[]): LumaSet {
    const sets = [this.mergeClasses(byClass.map((sums) => sums.unclipped()))];
    if (byClass[0].clipCount > 1) sets.push(this.mergeClasses(byClass));
    return leastBy(sets, (set) => this.errorOf(set, byClass) + bitsOf(codeLumaSet, set));
  }

  chromaFilter(sums: Sums): AlfFilter {
    const filters = [sums.unclipped(), sums].map((terms) => this.fit(this.chroma, terms));
    return leastBy(filters, ({ cost }) => cost);
  }

  crossFilter(sums: Sums): CrossFilter {
    return this.powers.quantise(this.cross.load(new Array(sums.tapCount).fill(0), sums)).coefficients;
  }

  /** How a set would change the error. */
  errorOf({ filters, filterOfClass }: LumaSet, byClass: readonly Sums[]): number {
    return byClass.reduce((cost, sums, i) => cost + this.luma.costOf(filters[filterOfClass[i]], sums), 0);
  }

  private fit(equations: Equations, sums: Sums, start?: readonly number[]): Fitted {
    const isClipped = sums.clipCount > 1;
    const first = start ?? new Array(sums.tapCount).fill(isClipped ? FIRST_CLIP : 0);
    const clips = isClipped ? equations.bestClips(sums, first) : first;
    const { coefficients, cost } = this.whole.quantise(equations.load(clips, sums));
    return { coefficients, clips, cost: cost + (isClipped ? CLIP_BITS * sums.tapCount : 0) };
  }

  private groupOf(classes: readonly number[], sums: Sums, start?: readonly number[]): Group {
    const filter = this.fit(this.luma, sums, start);
    return { classes, sums, filter, gain: this.luma.load(filter.clips, sums).bestGain() };
  }

  private mergerOf(a: Group, b: Group): Merger {
    const mergers = (a.sums.clipCount > 1 ? [a, b] : [a]).map(({ filter: { clips } }): Merger => {
      return { pair: [a, b], clips, loss: a.gain + b.gain - this.luma.load(clips, a.sums, b.sums).bestGain() };
    });
    return leastBy(mergers, ({ loss }) => loss);
  }

  /** Merges the two groups that lose least by it, down to a single one, and keeps the best stage. */
  private mergeClasses(byClass: readonly Sums[]): LumaSet {
    let groups: Group[] = [];
    let mergers: Merger[] = [];
    const add = (group: Group) => {
      mergers.push(...groups.map((other) => this.mergerOf(other, group)));
      groups = [...groups, group];
    };
    for (const [i, sums] of byClass.entries()) add(this.groupOf([i], sums));
    const stages = [groups];
    while (groups.length > 1) {
      const { pair, clips } = leastBy(mergers, ({ loss }) => loss);
      const [a, b] = pair;
      groups = groups.filter((group) => !pair.includes(group));
      mergers = mergers.filter((merger) => !merger.pair.includes(a) && !merger.pair.includes(b));
      add(this.groupOf([...a.classes, ...b.classes], Sums.of([a.sums, b.sums]), clips));
      stages.push(groups);
    }
    let best = leastBy(stages, costOfGroups);
    for (let round = 0; round < REGROUPINGS; round++) {
      const next = this.regroup(best, byClass);
      if (costOfGroups(next) >= costOfGroups(best)) break;
      best = next;
    }
    return {
      filters: best.map(({ filter: { coefficients, clips } }) => ({ coefficients, clips })),
      filterOfClass: byClass.map((_, i) => best.findIndex(({ classes }) => classes.includes(i))),
    };
  }

  /** Merging never takes a step back, so a class may by now be better off with another group's filter. */
  private regroup(groups: readonly Group[], byClass: readonly Sums[]): Group[] {
    const chosen = byClass.map((sums) => leastBy(groups, ({ filter }) => this.luma.costOf(filter, sums)));
    return [...new Set(chosen)].map((group) => {
      const classes = [...chosen.keys()].filter((i) => chosen[i] === group);
      return this.groupOf(classes, Sums.of(classes.map((i) => byClass[i])), group.filter.clips);
    });
  }
}

function costOfGroups(groups: readonly Group[]): number {
  const indexBits = CLASS_COUNT * (32 - Math.clz32(groups.length - 1));
  const countBits = 2 * (31 - Math.clz32(groups.length));
  return groups.reduce((cost, { filter }) => cost + filter.cost, indexBits + countBits);
}
