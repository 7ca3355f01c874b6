// Which groups have levels. Only those may have cells of templates set, and between calls none has.
import { contextsOf } from '../../../shared/vvc-levels/assembly/rates';
import { NO_GROUP, SCAN_GROUP_LOG2 } from '../../../shared/vvc-levels/assembly/records';
import { groupContext, neighbourOf } from '../../../shared/vvc-levels/assembly/scan';
import { clearCells } from '../../../shared/vvc-levels/assembly/templates';

const MARKS = memory.data(NO_GROUP + 1, 16);

export function markGroup(group: i32): void {
  store<u8>(group, 1, MARKS);
}

/** 1 if the group to the right has levels, or the one below. */
function isBesideLevels(scan: usize, group: i32): i32 {
  return load<u8>(neighbourOf(scan, group, 0), MARKS) | load<u8>(neighbourOf(scan, group, 1), MARKS);
}

/** Whether a template of the group can reach a level outside it. */
export function isNearLevels(scan: usize, group: i32): bool {
  return (isBesideLevels(scan, group) | load<u8>(neighbourOf(scan, group, 2), MARKS)) !== 0;
}

export function flagContext(scan: usize, model: usize, group: i32): usize {
  return contextsOf(model) + groupContext(scan) + isBesideLevels(scan, group);
}

/** Clears the marks and the cells, up to a position in the scan. */
export function forgetGroups(scan: usize, end: i32): void {
  const size = 1 << load<i32>(scan, SCAN_GROUP_LOG2);
  for (let group = 0, first = 0; first < end; group++, first += size) {
    if (load<u8>(group, MARKS)) clearCells(scan, first, min(first + size, end));
    store<u8>(group, 0, MARKS);
  }
}
