import type { Ctu, FilterSearch } from 'intralab/plugin';
import type { AlfParameters } from '../apply.js';
import { fixedSets } from '../fixed-sets.js';
import { type AlfFilter, CLASS_COUNT, type CrossFilter, type LumaSet, Part } from '../parameters.js';
import { bitsOf, codeChromaFilters, codeCrossFilters, codeLumaSet } from '../set-syntax.js';
import { CHROMA_TAPS, CROSS_TAPS, LUMA_TAPS } from '../taps.js';
import type { Plane, UnitFilters } from '../unit-filters.js';
import { UNFILTERED, type UnitSyntax } from '../unit-syntax.js';
import { Designer } from './design.js';
import type { TrainingLimits } from './efforts.js';
import { Meter } from './meter.js';
import { Sums } from './sums.js';
import { type Family, type Outcome, Training } from './training.js';

/** In H.266: what a parameter set takes besides its filters, with its start code; and its number in a slice header. */
const SET_BITS = 66;
const SET_NUMBER_BITS = 3;
/** The switches in a slice header, once the filter is on. */
const SWITCH_BITS = 7;

/** Chooses a picture's filters: luma's, then chroma's, then the corrections of that filtered chroma. */
export class AlfSearch {
  private readonly meter: Meter;
  private readonly designer = new Designer();
  /** Room for one chroma plane after its filter. */
  private chromaAddress = 0;

  constructor(
    private readonly units: UnitFilters,
    private readonly syntax: UnitSyntax,
    private readonly limits: TrainingLimits,
    private readonly triesCross: boolean,
  ) {
    this.meter = new Meter(units);
  }

  run(search: FilterSearch): AlfParameters {
    const train = <Filter>(family: Family<Filter>) => new Training(family, search, this.syntax, this.limits).run();
    const none = { filters: [], choices: [undefined, undefined], cost: 0 };
    const hasChroma = search.planes.length > 1;
    const luma = train(this.lumaFamily(search));
    let chroma: Outcome<AlfFilter> = hasChroma ? train(this.chromaFamily(search)) : none;
    let cross = [Part.cb, Part.cr].map((plane): Outcome<CrossFilter> => {
      return hasChroma && this.triesCross ? train(this.crossFamily(search, plane, chroma)) : none;
    });
    // Chroma's filters ride in luma's parameter set, if there is one.
    let chromaCost = chroma.cost + cross[0].cost + cross[1].cost + (luma.filters.length > 0 ? 0 : SET_BITS);
    if (chromaCost >= 0) [chroma, cross, chromaCost] = [none, [none, none], 0];
    if (luma.cost + chromaCost + SWITCH_BITS >= 0) {
      return { picture: [undefined], ctus: search.ctus.map(() => UNFILTERED) };
    }
    const slice = {
      lumaSets: luma.filters,
      chroma: chroma.choices.map((choices) => (choices ? chroma.filters : [])),
      cross: cross.map(({ filters }) => filters),
    };
    const parts = [...luma.choices, ...chroma.choices, ...cross.map(({ choices }) => choices[0])];
    return { picture: [slice], ctus: search.ctus.map(({ index }) => parts.map((choices) => choices?.[index] ?? 0)) };
  }

  /** Each unit's error as it is in `from`, or after `filter` has written it to the meter's room. */
  private errors(search: FilterSearch, plane: number, from: Plane, filter?: (ctu: Ctu) => void): number[] {
    return search.ctus.map((ctu) => {
      filter?.(ctu);
      return this.meter.errorOf(filter ? this.meter.trial : this.units.areaOf(from, ctu), search, plane, ctu);
    });
  }

  private lumaFamily(search: FilterSearch): Family<LumaSet> {
    const { units, meter, designer, limits } = this;
    const luma = search.copy(0);
    for (const ctu of search.ctus) units.classify(luma, ctu);
    return {
      parts: [Part.luma],
      most: limits.lumaSets,
      fixed(sums) {
        const errors = fixedSets().map((set) => designer.errorOf(set, sums));
        const ranking = [...errors.keys()].sort((a, b) => errors[a] - errors[b]);
        return fixedSets().map((set, i) => (ranking.indexOf(i) < limits.fixedSets ? set : undefined));
      },
      createSums: () => Array.from({ length: CLASS_COUNT }, () => new Sums(LUMA_TAPS.length, limits.clipCount)),
      add: (sums, sign, plane, ctus) => meter.addDiamond(sums, sign, search, plane, luma, ctus),
      design: (sums) => designer.lumaSet(sums),
      bitsOf: (sets) => sets.reduce((bits, set) => bits + SET_BITS + SET_NUMBER_BITS + bitsOf(codeLumaSet, set), 0),
      errors: (plane, set) => {
        if (set) units.loadLuma(set);
        return this.errors(search, plane, luma, set && ((ctu) => units.filterLuma(meter.trial, luma, ctu)));
      },
    };
  }

  private chromaFamily(search: FilterSearch): Family<AlfFilter> {
    const { units, meter, designer, limits } = this;
    return {
      parts: [Part.cb, Part.cr],
      most: limits.chromaFilters,
      createSums: () => [new Sums(CHROMA_TAPS.length, limits.clipCount)],
      add: (sums, sign, plane, ctus) => meter.addDiamond(sums, sign, search, plane, search.copy(plane), ctus),
      design: ([sums]) => designer.chromaFilter(sums),
      bitsOf: (filters) => SET_NUMBER_BITS + bitsOf(codeChromaFilters, filters),
      errors: (plane, filter) => {
        const from = search.copy(plane);
        if (filter) units.loadChroma(filter);
        return this.errors(search, plane, from, filter && ((ctu) => units.filterChroma(meter.trial, from, ctu)));
      },
    };
  }

  private crossFamily(search: FilterSearch, plane: number, outcome: Outcome<AlfFilter>): Family<CrossFilter> {
    const { units, meter, designer, limits } = this;
    const chroma = this.filteredChroma(search, plane, outcome);
    const luma = search.copy(0);
    return {
      parts: [Part.crossCb + plane - 1],
      most: limits.crossFilters,
      createSums: () => [new Sums(CROSS_TAPS.length, 1)],
      add: ([sums], sign, _, ctus) => meter.addCross(sums, sign, search, plane, luma, chroma, ctus),
      design: ([sums]) => designer.crossFilter(sums),
      bitsOf: (filters) => SET_NUMBER_BITS + bitsOf(codeCrossFilters, filters),
      errors: (_, filter) => {
        if (filter) units.loadCross(filter);
        return this.errors(search, plane, chroma, filter && ((ctu) => units.addCross(meter.trial, chroma, luma, ctu)));
      },
    };
  }

  private filteredChroma(search: FilterSearch, plane: number, { filters, choices }: Outcome<AlfFilter>): Plane {
    const { units } = this;
    const chosen = choices[plane - 1];
    if (!chosen) return search.planes[plane];
    const from = search.copy(plane);
    const byteCount = 2 * from.stride * from.height;
    this.chromaAddress ||= units.memory.allocate(byteCount);
    units.memory.bytes.copyWithin(this.chromaAddress, from.address, from.address + byteCount);
    const { stride, width, height, shift } = from;
    const filtered = { address: this.chromaAddress, stride, width, height, shift };
    for (const ctu of search.ctus.filter(({ index }) => chosen[index] > 0)) {
      units.loadChroma(filters[chosen[ctu.index] - 1]);
      units.filterChroma(units.areaOf(filtered, ctu), from, ctu);
    }
    return filtered;
  }
}
