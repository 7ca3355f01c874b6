import { BreakdownSum } from '../../codec/breakdown.js';
import { HEADER_ELEMENTS } from '../../codec/trace.js';
import type { Outcome } from '../jobs/job.js';
import type { Cell } from '../plan/jobs.js';
import type { Design } from '../plan/plan.js';
import type { QpBreakdown } from '../summary.js';

/** A sum over only some inputs could not be set beside another variant's, so a missing job leaves none. */
function breakdownOf(cells: readonly Cell[], outcomes: ReadonlyMap<string, Outcome>): QpBreakdown[] {
  const sum = new BreakdownSum();
  for (const { jobs } of cells) {
    for (const [index, { key }] of jobs.entries()) {
      const outcome = outcomes.get(key);
      if (!outcome || 'error' in outcome || !outcome.breakdown) return [];
      sum.add(outcome.breakdown);
      // A clip pays for one header, however many jobs it is cut into.
      if (index > 0) sum.addBits(HEADER_ELEMENTS.header, -outcome.headerBits);
    }
  }
  return [{ variant: cells[0].variant, qp: cells[0].qp, ...sum.total() }];
}

/** By variant and QP. */
export function breakdowns({ variants, cells }: Design, outcomes: ReadonlyMap<string, Outcome>): QpBreakdown[] {
  const groups = new Map(variants.map(({ name, qps }) => [name, new Map<number, Cell[]>(qps.map((qp) => [qp, []]))]));
  for (const cell of cells) groups.get(cell.variant)?.get(cell.qp)?.push(cell);
  return [...groups.values()]
    .flatMap((byQp) => [...byQp.values()])
    .flatMap((group) => (group.length > 0 ? breakdownOf(group, outcomes) : []));
}
