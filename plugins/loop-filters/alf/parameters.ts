// What the adaptive loop filter signals for a picture and for a unit.

export const CLASS_COUNT = 25;
export const FIXED_SET_COUNT = 16;
export const MAX_LUMA_SETS = 7;
export const MAX_CHROMA_FILTERS = 8;
export const MAX_CROSS_FILTERS = 4;

/** A weight for each tap, in 128ths, and the index of its clipping value. Index 0 does not clip. */
export interface AlfFilter {
  readonly coefficients: readonly number[];
  readonly clips: readonly number[];
}

/** Luma filters of 12 taps, and which of them each class of 4×4 blocks gets. */
export interface LumaSet {
  readonly filters: readonly AlfFilter[];
  readonly filterOfClass: readonly number[];
}

/** The weights of 7 luma samples in 128ths. Each is 0, or a power of two up to ±64. */
export type CrossFilter = readonly number[];

/** What one adaptation parameter set (APS) holds. A list is empty where it has no such filters. */
export interface AlfData {
  readonly luma: LumaSet | undefined;
  /** The alternatives that Cb and Cr share, of 6 taps. */
  readonly chroma: readonly AlfFilter[];
  /** For Cb and for Cr. */
  readonly cross: readonly (readonly CrossFilter[])[];
}

/** The filters that a slice's units choose from: its header's switches, with each APS number looked up. */
export interface AlfSlice {
  /** Besides the fixed sets, in the order of sh_alf_aps_id_luma. */
  readonly lumaSets: readonly LumaSet[];
  /** For Cb and for Cr: the alternatives, or none where the plane is not filtered. If both have some, they are the same. */
  readonly chroma: readonly (readonly AlfFilter[])[];
  /** For Cb and for Cr: the cross-component filters, or none. */
  readonly cross: readonly (readonly CrossFilter[])[];
}

/**
 * By slice; undefined for a slice without the filter. The last entry serves all later slices too, and our encoder gives
 * just one.
 */
export type AlfPicture = readonly (AlfSlice | undefined)[];

/** The five things that a unit chooses a filter for, in coding order. The first three are the planes' numbers. */
export const Part = { luma: 0, cb: 1, cr: 2, crossCb: 3, crossCr: 4 } as const;

/** By part: 0 for off, else 1 + the filter's place in its list. Luma's list starts with the fixed sets. */
export type AlfCtu = readonly number[];

export function sliceOf<Entry>(entries: readonly Entry[], slice: number): Entry {
  return entries[Math.min(slice, entries.length - 1)];
}

/** By part, how many filters a unit has to choose from. */
export function filterCounts({ lumaSets, chroma, cross }: AlfSlice): number[] {
  return [FIXED_SET_COUNT + lumaSets.length, ...[...chroma, ...cross].map((filters) => filters.length)];
}

/** The fewest parameter sets that hold a slice's filters: set i has luma set i, and the first has all of chroma's. */
export function parameterSetsOf({ lumaSets, chroma, cross }: AlfSlice): AlfData[] {
  const sets: AlfData[] = lumaSets.map((luma) => ({ luma, chroma: [], cross: [[], []] }));
  if ([...chroma, ...cross].some((filters) => filters.length > 0)) {
    sets[0] = { luma: lumaSets[0], chroma: chroma.find((filters) => filters.length > 0) ?? [], cross };
  }
  return sets;
}
