// The order of a block's levels, H.266 6.5.3 and 7.3.11.11: diagonally through groups, and diagonally within each.

export type Place = readonly [x: number, y: number];

export interface Grouping {
  readonly groupWidth: number;
  readonly groupHeight: number;
  /** In units of groups. */
  readonly groups: readonly Place[];
  readonly inner: readonly Place[];
  /** Of the whole block. */
  readonly places: readonly Place[];
}

function diagonally(width: number, height: number): Place[] {
  const places: Place[] = [];
  for (let diagonal = 0; diagonal < width + height - 1; diagonal++) {
    for (let y = Math.min(diagonal, height - 1); y >= 0 && diagonal - y < width; y--) places.push([diagonal - y, y]);
  }
  return places;
}

/** Groups hold 16 levels. Smaller blocks have groups of 2×2, or are one group if they are a single line. */
function groupSides(width: number, height: number): Place {
  if (width * height < 16) return Math.min(width, height) === 1 ? [width, height] : [2, 2];
  if (width < 4) return [width, 16 / width];
  return height < 4 ? [16 / height, height] : [4, 4];
}

function layOut(width: number, height: number): Grouping {
  const [groupWidth, groupHeight] = groupSides(width, height);
  const groups = diagonally(width / groupWidth, height / groupHeight);
  const inner = diagonally(groupWidth, groupHeight);
  const places = groups.flatMap(([left, top]) =>
    inner.map(([x, y]): Place => [left * groupWidth + x, top * groupHeight + y]),
  );
  return { groupWidth, groupHeight, groups, inner, places };
}

/** A codec is made for every picture of an experiment, and all of them share these. */
const groupings = new Map<number, Grouping>();

export function groupingOf(width: number, height: number): Grouping {
  const grouping = groupings.get(256 * width + height) ?? layOut(width, height);
  groupings.set(256 * width + height, grouping);
  return grouping;
}

export function indexOfPlace(places: readonly Place[], x: number, y: number): number {
  return places.findIndex((place) => place[0] === x && place[1] === y);
}

/** How many context-coded bins a block's levels may take. Even the smallest block has enough to reach a level. */
export function binBudget(area: number): number {
  return Math.max((7 * area) >> 2, area + 3);
}

export function log2(size: number): number {
  return 31 - Math.clz32(size);
}
