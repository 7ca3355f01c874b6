// The plain twin of the trellis. Each path owns all its levels, and its contexts are worked out from them afresh.
import { HOPELESS, LEAST_AT_END, LEAST_IN_GROUP, MOST_EXACT, MOST_WEIGHT, PARTS } from '../assembly/records.js';
import { nextState } from '../syntax.js';
import { binsOf, NO_LEVELS, nearest, type Quantised, Rates, signed, type Task } from './rates.js';

const { fround } = Math;

interface Path {
  /** In parts of a bit. */
  readonly cost: number;
  readonly binsLeft: number;
  /** In scan order: the magnitudes as they are coded, and in half steps. */
  readonly magnitudes: readonly number[];
  readonly multiples: readonly number[];
}

/** By state. */
type Paths = (Path | undefined)[];

interface Move {
  readonly from: Path;
  readonly state: number;
  readonly multiple: number;
  readonly cost: number;
  readonly bins: number;
  /** The lower wins a tie. */
  readonly rank: number;
}

class Trellis {
  /** The cost of the coefficients so far, were they left without levels. */
  passed = 0;
  private readonly empty: Path;

  constructor(
    private readonly task: Task,
    private readonly rates: Rates,
    private readonly weight: number,
    count: number,
  ) {
    const zeros = new Array(count).fill(0);
    this.empty = { cost: 0, binsLeft: task.scan.budget, magnitudes: zeros, multiples: zeros };
  }

  /** `owesFrom` is the end of a group that must have a level by this position. */
  step(paths: Paths, position: number, mayBegin: boolean, owesFrom: number | undefined): Paths {
    const { task, rates } = this;
    const exact = Math.min(fround(Math.abs(task.coefficients[position]) * fround(1 / task.step)), MOST_EXACT);
    const error = (multiple: number): number => fround(fround(fround(multiple - exact) ** 2) * this.weight);
    const distortion = (multiple: number): number => nearest(fround(error(multiple) + PARTS)) - PARTS;
    const lowest = nearest(Math.max(fround(exact - 2), 1));
    const candidates = [lowest, lowest + 1, lowest + 2, lowest + 3];
    const moves: Move[] = [];
    paths.forEach((from, state) => {
      if (!from) return;
      const template = rates.templateAt(from.magnitudes, position);
      const isOwed = owesFrom !== undefined && !from.magnitudes.slice(position, owesFrom).some(Boolean);
      for (const multiple of [0, ...candidates.filter((candidate) => candidate % 2 === state >> 1)]) {
        const magnitude = (multiple + 1) >> 1;
        if (isOwed && magnitude === 0) continue;
        let rate = isOwed ? 0 : rates.significance(position, template, state, Number(magnitude > 0));
        if (magnitude > 0) rate += rates.level(position, template, magnitude);
        if (from.binsLeft < 4) rate = rates.whole(template, state, magnitude);
        const cost = from.cost + rate + (magnitude > 0 ? distortion(multiple) : nearest(error(0)));
        moves.push({
          from,
          state,
          multiple,
          cost,
          bins: Number(!isOwed) + binsOf(magnitude),
          rank: state + (magnitude ? 0 : 8),
        });
      }
    });
    for (const multiple of candidates.filter((candidate) => mayBegin && candidate % 2 === 0)) {
      const level = rates.lastLevel(multiple / 2) - PARTS;
      const cost = nearest(
        fround(fround(error(multiple) + PARTS) + fround(fround(this.passed) + rates.lastPlace(position))),
      );
      moves.push({ from: this.empty, state: 0, multiple, cost: cost + level, bins: binsOf(multiple / 2), rank: 4 });
    }
    this.passed += nearest(error(0));
    moves.sort((a, b) => a.cost - b.cost || a.rank - b.rank);
    return [0, 1, 2, 3].map((target) => {
      const move = moves.find(({ state, multiple }) => nextState(state, (multiple + 1) >> 1) === target);
      return (
        move && {
          cost: move.cost,
          binsLeft: move.from.binsLeft - move.bins,
          magnitudes: move.from.magnitudes.with(position, (move.multiple + 1) >> 1),
          multiples: move.from.multiples.with(position, move.multiple),
        }
      );
    });
  }
}

function cheapest(paths: Paths): Path {
  return paths.filter((path) => path !== undefined).reduce((best, path) => (path.cost < best.cost ? path : best));
}

/** The task's step is the half step. */
export function quantiseByTrellis(task: Task): Quantised {
  const { scan, coefficients, step } = task;
  const size = 1 << scan.groupLog2;
  const last = coefficients.findLastIndex((coefficient) => Math.abs(coefficient) > LEAST_AT_END * step);
  if (last < 0) return NO_LEVELS;
  const trueWeight = step * step * task.errorBits;
  const rates = new Rates(scan, task.bitsOf);
  const trellis = new Trellis(task, rates, fround(Math.min(trueWeight, MOST_WEIGHT) * PARTS), last + 1);
  const charged = (paths: Paths, rate: (path: Path) => number): Paths =>
    paths.map((path) => path && { ...path, cost: path.cost + rate(path) });

  let paths: Paths = [];
  for (let group = last >> scan.groupLog2; group >= 0; group--) {
    const first = group * size;
    const flagged = (bin: number): Paths =>
      charged(paths, ({ magnitudes }) => (group > 0 ? rates.groupFlag(magnitudes, group, bin) : 0));
    const skipping = flagged(0);
    if (
      group > 0 &&
      coefficients.slice(first, first + size).every((value) => Math.abs(value) <= LEAST_IN_GROUP * step)
    ) {
      paths = skipping;
      continue;
    }
    paths = flagged(1);
    const passedBefore = trellis.passed;
    const mayBegin = paths.length === 0 || passedBefore < cheapest(paths).cost + HOPELESS;
    for (let position = Math.min(last, first + size - 1); position >= first; position--) {
      paths = trellis.step(paths, position, mayBegin, group > 0 && position === first ? first + size : undefined);
    }
    if (group === 0) break;
    const skipped = charged(skipping, () => trellis.passed - passedBefore);
    paths = paths.map((path, state) =>
      (path?.cost ?? Infinity) < (skipped[state]?.cost ?? Infinity) ? path : skipped[state],
    );
  }
  const best = cheapest(paths);
  const cost = task.flagBits + ((best.cost - trellis.passed) / PARTS) * Math.max(trueWeight / MOST_WEIGHT, 1);
  return cost < 0 ? { levels: signed(best.multiples, coefficients), cost } : NO_LEVELS;
}
