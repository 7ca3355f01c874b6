// Lloyd's method, for all three kinds of filter: each is trained on a group of units, each unit then takes the filter
// that costs it least, and so on. Errors come from really filtering, since rounding eats much of a small gain.
import type { Ctu, FilterSearch } from 'intralab/plugin';
import type { UnitSyntax } from '../unit-syntax.js';
import type { TrainingLimits } from './efforts.js';
import type { Sums } from './sums.js';

/** Filters from one list, and the parts of a unit that choose from it. Costs are in bits. */
export interface Family<Filter> {
  readonly parts: readonly number[];
  /** The most filters that are signalled. */
  readonly most: number;
  /** Those that open the list without a signal. Given the sums of all units, it leaves out any not worth a trial. */
  fixed?(sums: readonly Sums[]): (Filter | undefined)[];
  createSums(): Sums[];
  add(sums: readonly Sums[], sign: number, part: number, ctus: readonly Ctu[]): void;
  design(sums: readonly Sums[]): Filter;
  bitsOf(filters: readonly Filter[]): number;
  /** Each unit's error with a filter, or with none. */
  errors(part: number, filter: Filter | undefined): number[];
}

export interface Outcome<Filter> {
  /** The signalled ones. */
  readonly filters: readonly Filter[];
  /** For each of the family's parts, each unit's choice; undefined where the part is best switched off. */
  readonly choices: readonly (readonly number[] | undefined)[];
  /** Against no filtering and no syntax. */
  readonly cost: number;
}

/** For each of the family's parts, a number for each unit. */
type Table = readonly (readonly number[])[];

interface Trial<Filter> extends Outcome<Filter> {
  /** The group whose filter each unit chose, and the share of its error that is left. */
  readonly groups: Table;
  readonly shares: Table;
}

const NO_GROUP = -1;

export class Training<Filter> {
  private readonly unfiltered: Table;
  private readonly sums: Sums[][] = [];
  /** Whose sums each unit is in now. */
  private groups: Table;
  private readonly fixedErrors: readonly (Table | undefined)[];

  constructor(
    private readonly family: Family<Filter>,
    private readonly search: FilterSearch,
    private readonly syntax: UnitSyntax,
    private readonly limits: TrainingLimits,
  ) {
    this.unfiltered = this.errorsWith(undefined);
    this.groups = this.unfiltered.map((errors) => errors.map(() => NO_GROUP));
    this.regroup(this.groups.map((groups) => groups.map(() => 0)));
    this.fixedErrors = family.fixed?.(this.sums[0]).map((filter) => filter && this.errorsWith(filter)) ?? [];
  }

  /** Adds one filter after another, while that gains. */
  run(): Outcome<Filter> {
    const { family, limits } = this;
    let best = this.assign([], []);
    for (let group = 0; group < family.most; group++) {
      const trial = this.settle(group === 0 ? this.groups : withNewGroup(best, group));
      if (trial.cost >= best.cost) break;
      const share = (best.cost - trial.cost) / -trial.cost;
      best = trial;
      if (share < limits.lastShare || -best.cost < limits.growsFrom * family.bitsOf(best.filters)) break;
    }
    return best;
  }

  private settle(start: Table): Trial<Filter> {
    let best = this.train(start);
    for (let round = 1; round < this.limits.rounds && !isSame(best.groups, this.groups); round++) {
      const trial = this.train(best.groups);
      if (trial.cost >= best.cost) break;
      best = trial;
    }
    return best;
  }

  private train(groups: Table): Trial<Filter> {
    this.regroup(groups);
    const used = groupsIn(groups);
    const filters = used.map((group) => this.family.design(this.sums[group]));
    return this.assign(filters, used);
  }

  /** Only the units that move are measured, so no sums need be kept for each unit. */
  private regroup(wanted: Table): void {
    const { family, groups, sums } = this;
    for (const group of groupsIn([...groups, ...wanted])) {
      sums[group] ??= family.createSums();
      for (const [i, part] of family.parts.entries()) {
        const changeOf = ({ index }: Ctu) => Number(wanted[i][index] === group) - Number(groups[i][index] === group);
        for (const sign of [1, -1]) {
          const ctus = this.search.ctus.filter((ctu) => changeOf(ctu) === sign);
          if (ctus.length > 0) family.add(sums[group], sign, part, ctus);
        }
      }
    }
    this.groups = wanted;
  }

  private errorsWith(filter: Filter | undefined): Table {
    return this.family.parts.map((part) => this.family.errors(part, filter));
  }

  private assign(filters: readonly Filter[], groupOfFilter: readonly number[]): Trial<Filter> {
    const { family, unfiltered, fixedErrors } = this;
    const options = [unfiltered, ...fixedErrors, ...filters.map((filter) => this.errorsWith(filter))];
    let cost = filters.length > 0 ? family.bitsOf(filters) : 0;
    const choices = family.parts.map((part, i) => {
      if (options.length === 1) return undefined;
      const errors = options.map((option) => option?.[i]);
      const chosen = this.choose(part, errors, unfiltered[i]);
      // A part with fixed filters has no switch of its own.
      if (chosen.cost >= 0 && !family.fixed) return undefined;
      cost += chosen.cost;
      return chosen.choices;
    });
    const tabulate = (valueAt: (choice: number, i: number, unit: number) => number) =>
      unfiltered.map((errors, i) => errors.map((_, unit) => valueAt(choices[i]?.[unit] ?? 0, i, unit)));
    return {
      filters,
      choices,
      cost,
      groups: tabulate((choice) => groupOfFilter[choice - 1 - fixedErrors.length] ?? NO_GROUP),
      shares: tabulate((choice, i, unit) => ((options[choice]?.[i][unit] ?? 0) + 1) / (unfiltered[i][unit] + 1)),
    };
  }

  /** Unit by unit, with the contexts as they will be. */
  private choose(
    part: number,
    errors: readonly (readonly number[] | undefined)[],
    unfiltered: readonly number[],
  ): { choices: number[]; cost: number } {
    const { search, syntax } = this;
    const { looking, adapting } = search;
    const count = errors.length - 1;
    const choices: number[] = [];
    let cost = 0;
    for (const ctu of search.ctus) {
      if (ctu.startsSlice) search.restart();
      const left = ctu.left < 0 ? 0 : choices[ctu.left];
      const above = ctu.above < 0 ? 0 : choices[ctu.above];
      let least = Infinity;
      looking.take();
      for (let choice = 0; choice <= count; choice++) {
        const error = errors[choice]?.[ctu.index];
        if (error === undefined || error >= least) continue;
        syntax.codePart(looking, part, choice, count, left, above);
        const total = error + looking.take();
        if (total >= least) continue;
        least = total;
        choices[ctu.index] = choice;
      }
      syntax.codePart(adapting, part, choices[ctu.index], count, left, above);
      cost += least - unfiltered[ctu.index];
    }
    adapting.take();
    return { choices, cost };
  }
}

function groupsIn(table: Table): number[] {
  return [...new Set(table.flat())].filter((group) => group !== NO_GROUP);
}

function isSame(a: Table, b: Table): boolean {
  return a.every((row, i) => row.every((value, unit) => value === b[i][unit]));
}

/** A new group starts with its share of the units, those that are served worst. */
function withNewGroup({ groups, shares }: Trial<unknown>, group: number): Table {
  const sorted = shares.flat().sort((a, b) => b - a);
  const threshold = sorted[Math.floor((sorted.length - 1) / (group + 1))];
  return groups.map((row, i) => row.map((held, unit) => (shares[i][unit] >= threshold ? group : held)));
}
