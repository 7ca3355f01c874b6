import type { Ctu, FilterParameters, FilterPicture } from 'intralab/plugin';
import { fixedSets } from './fixed-sets.js';
import { type AlfCtu, type AlfPicture, type AlfSlice, Part, sliceOf } from './parameters.js';
import type { UnitFilters } from './unit-filters.js';

export type AlfParameters = FilterParameters<AlfPicture, AlfCtu>;

/** The units that use each filter of a part, so that a filter is loaded once. */
function usersOf<Filter>(
  ctus: readonly Ctu[],
  parameters: AlfParameters,
  part: number,
  listOf: (slice: AlfSlice) => readonly Filter[],
): Map<Filter, Ctu[]> {
  const lists = parameters.picture.map((slice) => slice && listOf(slice));
  const users = new Map<Filter, Ctu[]>();
  for (const ctu of ctus) {
    const filter = sliceOf(lists, ctu.slice)?.[parameters.ctus[ctu.index][part] - 1];
    if (filter && !users.get(filter)?.push(ctu)) users.set(filter, [ctu]);
  }
  return users;
}

function filterChroma(units: UnitFilters, picture: FilterPicture, parameters: AlfParameters, plane: number): void {
  const users = usersOf(picture.ctus, parameters, plane, (slice) => slice.chroma[plane - 1]);
  if (users.size === 0) return;
  const from = picture.copy(plane);
  for (const [filter, ctus] of users) {
    units.loadChroma(filter);
    for (const ctu of ctus) units.filterChroma(units.areaOf(picture.planes[plane], ctu), from, ctu);
  }
}

/** H.266 8.8.5.1. Chroma goes first, so that one copy of the unfiltered luma serves all that is left. */
export function applyAlf(units: UnitFilters, picture: FilterPicture, parameters: AlfParameters): void {
  if (!parameters.picture.some(Boolean)) return;
  const [luma, ...chroma] = picture.planes;
  for (const i of chroma.keys()) filterChroma(units, picture, parameters, Part.cb + i);
  const from = picture.copy(0);
  for (const [i, plane] of chroma.entries()) {
    for (const [filter, ctus] of usersOf(picture.ctus, parameters, Part.crossCb + i, (slice) => slice.cross[i])) {
      units.loadCross(filter);
      for (const ctu of ctus) units.addCross(units.areaOf(plane, ctu), plane, from, ctu);
    }
  }
  const setsOf = (slice: AlfSlice) => [...fixedSets(), ...slice.lumaSets];
  for (const [set, ctus] of usersOf(picture.ctus, parameters, Part.luma, setsOf)) {
    units.loadLuma(set);
    for (const ctu of ctus) {
      units.classify(from, ctu);
      units.filterLuma(units.areaOf(luma, ctu), from, ctu);
    }
  }
}
