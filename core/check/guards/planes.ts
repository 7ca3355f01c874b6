import type { PlaneView } from '../../plugin/block.js';
import { firstDifference } from '../auditor.js';
import { Fault } from '../fault.js';
import { nameSample } from '../zones.js';

/** Does work that may change neither the reconstruction nor the original. */
export function requireUnchanged<T>(
  where: string,
  planes: readonly PlaneView[],
  source: readonly PlaneView[],
  work: () => T,
): T {
  const all = [...planes, ...source];
  const saved = all.map(({ samples }) => samples.slice());
  const result = work();
  for (const [index, plane] of all.entries()) {
    const changed = firstDifference(plane.samples, saved[index]);
    if (changed < 0) continue;
    const sample = nameSample(index % planes.length, plane, changed);
    throw new Fault(
      'writes where it may not',
      `${where}: changes ${sample}${index < planes.length ? '' : ' of the original'}`,
    );
  }
  return result;
}
