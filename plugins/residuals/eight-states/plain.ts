// The plain twin of the trellis. Each path owns all its levels, and its contexts are worked out from them afresh.
import { HOPELESS, MOST_EXACT, PARTS } from '../../shared/vvc-levels/assembly/records.js';
import { NO_LEVELS, nearest, type Quantised, Rates, signed, type Task } from '../../shared/vvc-levels/plain/rates.js';
import { remainderBits } from '../../shared/vvc-levels/remainder.js';
import { flaggedPart, riceOf } from '../../shared/vvc-levels/templates.js';
import { FINE, MOST_COST, WEIGHT_PARTS } from './assembly/records.js';
import { nextState, STATES, significanceSet } from './states.js';

const { fround } = Math;

interface Path {
  /** In parts of a bit. It is infinite for a state that no path has reached. */
  readonly cost: number;
  /** In scan order, in half steps. */
  readonly multiples: readonly number[];
  /** The groups in which it has not skipped all levels by the flag, from the one where it began. */
  readonly groups: readonly number[];
}

const magnitudeOf = (multiple: number): number => (multiple + 1) >> 1;
const fractionTimes = (a: number, b: number): number => (a * b + 0x4000) >> 15;
/** The first of the cheapest. */
const cheapest = (paths: readonly Path[]): Path => paths.reduce((best, path) => (path.cost < best.cost ? path : best));

class Trellis {
  /** The cost of the coefficients so far, were they left without levels. */
  passed = 0;
  /** The magnitudes that all paths see in other groups, and the groups that count as coded. */
  private seen: number[];
  private seenGroups: number[] = [];
  private readonly rates: Rates;
  readonly start: Path;

  constructor(
    private readonly task: Task,
    private readonly weight: number,
    count: number,
  ) {
    this.rates = new Rates(task.scan, task.bitsOf);
    this.seen = new Array(count).fill(0);
    this.start = { cost: 0, multiples: [...this.seen], groups: [] };
  }

  flagRate(group: number, bin: number): number {
    const marks = this.seen.map((_, position) =>
      Number(this.seenGroups.includes(position >> this.task.scan.groupLog2)),
    );
    return this.rates.groupFlag(marks, group, bin);
  }

  step(paths: readonly Path[], position: number, mayBegin: boolean): Path[] {
    const { task, rates, weight, seen } = this;
    const { groupLog2 } = task.scan;
    const group = position >> groupLog2;
    const scaled = fround(Math.abs(task.coefficients[position]) * fround(FINE / task.step));
    const exact = nearest(Math.min(scaled, MOST_EXACT * FINE));
    const zeroCost = nearest(fround((fround(exact * exact) * weight * PARTS) / (WEIGHT_PARTS * FINE * FINE)));
    const lowest = Math.max(Math.floor(exact / FINE - 1.5), 1);
    const candidates = [lowest, lowest + 1, lowest + 2, lowest + 3];
    const rice = riceOf(rates.templateAt(seen, position), 4);
    /** The error, and what a remainder costs above the one bit that the rates of magnitudes 4 and 5 include. */
    const costOf = (multiple: number): number => {
      const error = 16 * (FINE * multiple - exact);
      const remainder = multiple > 6 ? remainderBits((magnitudeOf(multiple) - 4) >> 1, rice) - 1 : 0;
      return fractionTimes(fractionTimes(error, error), weight) + PARTS * remainder;
    };
    // By state and then by parity. An earlier move wins a tie.
    const moves = paths.map((): Path[][] => [[], []]);
    const move = (from: Path, state: number, multiple: number, cost: number): void => {
      const magnitude = magnitudeOf(multiple);
      const groups = from.groups.includes(group) ? from.groups : [...from.groups, group];
      const multiples = from.multiples.with(position, multiple);
      moves[nextState(state, magnitude)][magnitude & 1].push({ cost: from.cost + cost, multiples, groups });
    };
    for (const [state, from] of paths.entries()) {
      const around = from.multiples.map((own, at) =>
        at >> groupLog2 === group || from.groups[0] === group ? magnitudeOf(own) : seen[at],
      );
      const template = rates.templateAt(around, position) & 255;
      const significance = (bin: number) => rates.significance(position, template, significanceSet(state) + 1, bin);
      move(from, state, 0, significance(0) + zeroCost);
      for (const multiple of candidates.filter((candidate) => candidate % 2 === state % 2)) {
        const flags = significance(1) + rates.level(position, template, flaggedPart(magnitudeOf(multiple)));
        move(from, state, multiple, flags + costOf(multiple));
      }
    }
    for (const multiple of candidates.filter((candidate) => mayBegin && candidate % 2 === 0)) {
      const rate = rates.lastPlace(position) + rates.lastLevel(flaggedPart(multiple / 2));
      move(this.start, 0, multiple, this.passed + rate + costOf(multiple));
    }
    if (lowest > 3) seen[position] = (lowest + 2) >> 1;
    this.passed += zeroCost;
    return moves.map((byParity) => cheapest(byParity.flat()));
  }

  /** Lets the later groups see one path's levels in this one. */
  note({ multiples, groups }: Path, group: number): void {
    const hasBegun = groups[0] === group;
    const isOwn = (at: number): boolean => hasBegun || at >> this.task.scan.groupLog2 === group;
    this.seen = this.seen.map((magnitude, at) => (isOwn(at) ? magnitudeOf(multiples[at]) : magnitude));
    if (groups.includes(group)) this.seenGroups = hasBegun ? [group] : [...this.seenGroups, group];
  }
}

/** The task's step is the half step. */
export function quantise(task: Task): Quantised {
  const { scan, coefficients, step } = task;
  const isLoud = (coefficient: number): boolean => Math.abs(coefficient) > step;
  const last = coefficients.findLastIndex(isLoud);
  if (last < 0) return NO_LEVELS;
  const trueWeight = step * step * task.errorBits * WEIGHT_PARTS;
  const trellis = new Trellis(task, Math.min(Math.round(trueWeight), MOST_COST), last + 1);
  const charged = (paths: readonly Path[], cost: number): Path[] =>
    paths.map((path) => ({ ...path, cost: path.cost + cost }));

  let paths = charged(new Array<Path>(STATES).fill(trellis.start), Infinity);
  for (let group = last >> scan.groupLog2; group >= 0; group--) {
    const [first, end] = [group << scan.groupLog2, (group + 1) << scan.groupLog2];
    const isFlagged = group > 0 && end <= last;
    const [skipping, coding] = [0, 1].map((bin) => charged(paths, isFlagged ? trellis.flagRate(group, bin) : 0));
    paths = skipping;
    if (isFlagged && !coefficients.slice(first, end).some(isLoud)) continue;
    const passedBefore = trellis.passed;
    const mayBegin = passedBefore < cheapest(skipping).cost + HOPELESS;
    paths = coding;
    for (let position = Math.min(last, end - 1); position >= first; position--)
      paths = trellis.step(paths, position, mayBegin);
    const skipped = charged(skipping, trellis.passed - passedBefore);
    if (isFlagged) paths = paths.map((path, state) => cheapest([skipped[state], path]));
    trellis.note(cheapest(paths), group);
  }
  const best = cheapest(paths);
  const cost = task.flagBits + ((best.cost - trellis.passed) / PARTS) * Math.max(trueWeight / MOST_COST, 1);
  return cost < 0 ? { levels: signed(best.multiples, coefficients), cost } : NO_LEVELS;
}
