// How likely each of H.266's modes is in a block. The logarithm of a mode's odds is a sum: a prior, a bonus for lying
// near a neighbour's mode, and a penalty that grows with its cost on the template. All are in sixteenths of a bit.
import type { Block, TreeNode } from 'intralab/plugin';
import { DC, PLANAR } from '../../predictors/vvc-intra/recipes.js';
import { createNumbering } from '../h266-modes.js';
import { MODE_COUNT } from './assembly/records.js';
import type { TemplateCosts } from './template-costs.js';

/** So many modes are put in order. */
export const RANKED = 24;

const PRIORS = { planar: 72, dc: 56, straight: 30, diagonal: 14 };
/** By the distance from a neighbour's direction. */
const NEAR_NEIGHBOUR = [44, 37, 26, 15, 12, 9];
const DC_NEIGHBOUR = 10;
/** For each doubling of the cost over the best direction's: at 4×4, and more for each doubling of the area. */
const DIRECTION_PENALTY = 19;
const PENALTY_BY_AREA = 3;
const UNDIRECTED_PENALTY = 19;

/** 16 log₂, as straight lines between the powers of two. */
function logOf(value: number): number {
  const whole = 31 - Math.clz32(value);
  return 16 * whole + (((value << 4) >> whole) & 15);
}

function priorOf(mode: number): number {
  if (mode <= DC) return mode === PLANAR ? PRIORS.planar : PRIORS.dc;
  return mode % 32 === 18 ? PRIORS.straight : mode % 32 === 2 ? PRIORS.diagonal : 0;
}

export class Odds {
  /** By mode, in proportion to its probability. */
  readonly weights = new Int32Array(MODE_COUNT);
  /** The likeliest modes, in order. */
  readonly order = new Int32Array(RANKED);
  private readonly priors = Int32Array.from({ length: MODE_COUNT }, (_, mode) => priorOf(mode));
  private readonly logs = new Int32Array(MODE_COUNT);
  private readonly numberOf = createNumbering();
  private serial = -1;

  constructor(
    private readonly costs: TemplateCosts,
    private readonly bitDepth: number,
  ) {}

  weigh(block: Block): this {
    if (block.serial === this.serial) return this;
    this.serial = block.serial;
    const { region } = block;
    const { x, y, width, height } = region;
    this.judgeTemplate(block);
    this.favour(region.regionAt(x - 1, y + height - 1, 'luma'));
    this.favour(region.regionAt(x + width - 1, y - 1, 'luma'));
    this.rank();
    return this;
  }

  private judgeTemplate(block: Block): void {
    const { logs, priors } = this;
    const { totals, count } = this.costs.measure(block);
    // Half a step of 8 bits at each place keeps differences in a flat area from counting.
    const floor = (count << (this.bitDepth - 8)) >> 1;
    let least = totals[DC + 1];
    for (let mode = DC + 2; mode < MODE_COUNT; mode++) least = Math.min(least, totals[mode]);
    const best = logOf(least + floor);
    const penalty = DIRECTION_PENALTY + PENALTY_BY_AREA * (27 - Math.clz32(block.width * block.height));
    for (let mode = 0; mode < MODE_COUNT; mode++)
      logs[mode] =
        priors[mode] - (((mode > DC ? penalty : UNDIRECTED_PENALTY) * (logOf(totals[mode] + floor) - best)) >> 4);
  }

  private favour(neighbour: TreeNode | undefined): void {
    const { logs } = this;
    const mode = neighbour?.likelyAs ? this.numberOf(neighbour.likelyAs) : PLANAR;
    if (mode === DC) logs[DC] += DC_NEIGHBOUR;
    if (mode <= DC) return;
    const reach = NEAR_NEIGHBOUR.length - 1;
    for (let near = Math.max(mode - reach, DC + 1); near <= Math.min(mode + reach, MODE_COUNT - 1); near++)
      logs[near] += NEAR_NEIGHBOUR[Math.abs(near - mode)];
  }

  private rank(): void {
    const { logs, order, weights } = this;
    let count = 0;
    for (let mode = 0; mode < MODE_COUNT; mode++) {
      const log = logs[mode];
      if (count === RANKED && log <= logs[order[RANKED - 1]]) continue;
      let place = count < RANKED ? count++ : RANKED - 1;
      for (; place > 0 && log > logs[order[place - 1]]; place--) order[place] = order[place - 1];
      order[place] = mode;
    }
    // The inverse of `logOf`, over a range of twelve bits.
    const lowest = logs[order[0]] - 192;
    for (let mode = 0; mode < MODE_COUNT; mode++) {
      const log = Math.max(logs[mode] - lowest, 0);
      weights[mode] = (16 + (log & 15)) << (log >> 4);
    }
  }

  /** Fills `modes` with the likeliest, leaving out a direction within `gap` of a likelier one. Returns how many. */
  pickApart(modes: Int32Array, gap: number): number {
    let count = 0;
    for (let place = 0; place < RANKED && count < modes.length; place++) {
      const mode = this.order[place];
      let isNew = true;
      for (let i = 0; i < count; i++) isNew &&= mode <= DC || modes[i] <= DC || Math.abs(modes[i] - mode) > gap;
      if (isNew) modes[count++] = mode;
    }
    return count;
  }
}
