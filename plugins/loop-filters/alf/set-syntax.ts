// The filters as bits. A base's headers and the arithmetic coder's bypass bins both serve as `Bits`.
import { type Coder, StreamError } from 'intralab/plugin';
import {
  type AlfData,
  type AlfFilter,
  type AlfSlice,
  CLASS_COUNT,
  type CrossFilter,
  type LumaSet,
  MAX_CHROMA_FILTERS,
  MAX_CROSS_FILTERS,
  parameterSetsOf,
} from './parameters.js';
import { CHROMA_TAPS, CROSS_TAPS, LUMA_TAPS } from './taps.js';

/** Writes, reads or counts a few bits. */
export type Bits = Pick<Coder, 'bypass'>;

function listOf<T>(length: number, item: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => item(index));
}

function codeFlag(bits: Bits, value: boolean): boolean {
  return bits.bypass(value ? 1 : 0, 1) === 1;
}

function atMost(value: number, limit: number, what: string): number {
  if (value > limit) throw new StreamError(`the adaptive loop filter's ${what} is out of range`);
  return value;
}

/** ue(v). */
function codeNumber(bits: Bits, value: number, limit: number, what: string): number {
  const length = 31 - Math.clz32(value + 1);
  let zeros = 0;
  while (!codeFlag(bits, zeros === length)) atMost((1 << ++zeros) - 1, limit, what);
  const least = (1 << zeros) - 1;
  return atMost(zeros === 0 ? 0 : least + bits.bypass(value - least, zeros), limit, what);
}

function codeCount(bits: Bits, list: readonly unknown[] | undefined, limit: number): number {
  return 1 + codeNumber(bits, (list?.length ?? 1) - 1, limit - 1, 'number of filters');
}

function codeSign(bits: Bits, magnitude: number, value: number): number {
  return magnitude > 0 && codeFlag(bits, value < 0) ? -magnitude : magnitude;
}

export function codeCoefficient(bits: Bits, value = 0): number {
  const magnitude = codeNumber(bits, Math.abs(value), 128, 'coefficient');
  return atMost(codeSign(bits, magnitude, value), 127, 'coefficient');
}

export function codeCrossCoefficient(bits: Bits, value = 0): number {
  return codeSign(bits, (1 << bits.bypass(32 - Math.clz32(Math.abs(value)), 3)) >> 1, value);
}

function codeClipping(bits: Bits, filters: readonly AlfFilter[] = []): boolean {
  const isClipped = filters.some(({ clips }) => clips.some((index) => index > 0));
  return codeFlag(bits, isClipped);
}

function codeCoefficients(bits: Bits, taps: number, held: AlfFilter | undefined): number[] {
  return listOf(taps, (tap) => codeCoefficient(bits, held?.coefficients[tap]));
}

function codeClips(bits: Bits, taps: number, isClipped: boolean, held: AlfFilter | undefined): number[] {
  return listOf(taps, (tap) => (isClipped ? bits.bypass(held?.clips[tap] ?? 0, 2) : 0));
}

export function codeLumaSet(bits: Bits, held: LumaSet | undefined): LumaSet {
  const isClipped = codeClipping(bits, held?.filters);
  const count = codeCount(bits, held?.filters, CLASS_COUNT);
  const indexBits = 32 - Math.clz32(count - 1);
  const filterOfClass = listOf(CLASS_COUNT, (i) =>
    count === 1 ? 0 : atMost(bits.bypass(held?.filterOfClass[i] ?? 0, indexBits), count - 1, 'filter for a class'),
  );
  const filters = listOf(count, (i) => codeCoefficients(bits, LUMA_TAPS.length, held?.filters[i])).map(
    (coefficients, i) => ({ coefficients, clips: codeClips(bits, LUMA_TAPS.length, isClipped, held?.filters[i]) }),
  );
  return { filters, filterOfClass };
}

export function codeChromaFilters(bits: Bits, held: readonly AlfFilter[] | undefined): AlfFilter[] {
  const isClipped = codeClipping(bits, held);
  return listOf(codeCount(bits, held, MAX_CHROMA_FILTERS), (i) => ({
    coefficients: codeCoefficients(bits, CHROMA_TAPS.length, held?.[i]),
    clips: codeClips(bits, CHROMA_TAPS.length, isClipped, held?.[i]),
  }));
}

export function codeCrossFilters(bits: Bits, held: readonly CrossFilter[] | undefined): CrossFilter[] {
  return listOf(codeCount(bits, held, MAX_CROSS_FILTERS), (i) =>
    CROSS_TAPS.map((_, tap) => codeCrossCoefficient(bits, held?.[i][tap])),
  );
}

/** alf_data(), H.266 7.3.2.18. `hasChroma` is aps_chroma_present_flag. When reading, `held` is undefined. */
export function codeAlfData(bits: Bits, held: AlfData | undefined, hasChroma: boolean): AlfData {
  const hasLuma = codeFlag(bits, held?.luma !== undefined);
  const [hasAlternatives, ...hasCross] = [held?.chroma, held?.cross[0], held?.cross[1]].map(
    (filters) => hasChroma && codeFlag(bits, Boolean(filters?.length)),
  );
  return {
    luma: hasLuma ? codeLumaSet(bits, held?.luma) : undefined,
    chroma: hasAlternatives ? codeChromaFilters(bits, held?.chroma) : [],
    cross: hasCross.map((isThere, i) => (isThere ? codeCrossFilters(bits, held?.cross[i]) : [])),
  };
}

/** For a base with no place for them in its headers: the switches of a slice, and its parameter sets. */
export function codeSlice(bits: Bits, held: AlfSlice | undefined, hasChroma: boolean): AlfSlice | undefined {
  if (!codeFlag(bits, held !== undefined)) return undefined;
  const heldSets = held && parameterSetsOf(held);
  const sets = listOf(bits.bypass(heldSets?.length ?? 0, 3), (i) => codeAlfData(bits, heldSets?.[i], hasChroma));
  const chroma = sets[0]?.chroma ?? [];
  return {
    lumaSets: sets.flatMap(({ luma }) => luma ?? []),
    chroma: listOf(2, (i) => (chroma.length > 0 && codeFlag(bits, Boolean(held?.chroma[i].length)) ? chroma : [])),
    cross: sets[0]?.cross ?? [[], []],
  };
}

/** The bits that one of the functions above takes for a value. */
export function bitsOf<T>(code: (bits: Bits, held: T) => unknown, value: T): number {
  let total = 0;
  const bypass = (bins: number, count: number) => {
    total += count;
    return bins;
  };
  code({ bypass }, value);
  return total;
}
