// Each is a scaffold or a built-in plugin with some members changed.
import { AS_LUMA, defineTransform } from 'intralab/plugin';
import entropy from '../../core/authoring/templates/entropy.js';
import filter from '../../core/authoring/templates/loop-filter.js';
import modeCoding from '../../core/authoring/templates/mode-coding.js';
import residual from '../../core/authoring/templates/residual.js';
import { BIN_COSTS } from '../../core/kernels/public/addresses.js';
import levels from '../../plugins/residuals/levels/index.js';

const changed = (definition, change) => ({
  ...definition,
  name: 'faulty',
  create(context) {
    const sound = definition.create(context);
    return { ...sound, ...change(sound, context) };
  },
});

/** Offers one choice to luma blocks of 4×4. */
const transform = (choiceOf, members = (_offered) => ({})) =>
  defineTransform({
    name: 'faulty',
    version: '1',
    description: 'for a test',
    sides: [4, 4],
    create(context) {
      const offered = [{ name: 'odd', ...choiceOf(context) }];
      return { offers: ({ plane }) => (plane === 0 ? offered : []), ...members(offered) };
    },
  });

const WALSH = [
  [1, 1, 1, 1],
  [1, 1, -1, -1],
  [1, -1, -1, 1],
  [1, -1, 1, -1],
];
const withMatrix =
  (rows, factor = 64) =>
  ({ kernels }) => {
    const bases = kernels.createBases(() => rows.map((row) => row.map((entry) => factor * entry)));
    return { across: bases, down: bases };
  };
const each =
  (change) =>
  (_block, { values }) => {
    for (let i = 0; i < 16; i++) values[i] = change(values[i], i);
  };

export const matrixTooLarge = transform(withMatrix(WALSH, 90));
export const matrixTooSmall = transform(withMatrix(WALSH, 32));
export const forgetsToScale = transform(() => ({ forward() {}, inverse() {} }));
export const notOrthogonal = transform(withMatrix([...WALSH.slice(0, 3), [1, 1, 1, -1]]));
export const inverseKeepsSigns = transform((context) => ({
  ...withMatrix(WALSH)(context),
  forward: each((value, i) => (i % 2 === 1 ? -value : value)),
}));
/** Doubles the coefficients in place before it halves them. */
export const overflows = transform((context) => ({
  ...withMatrix(WALSH)(context),
  forward(block, buffer) {
    each((value) => 2 * value)(block, buffer);
    each((value) => value >> 1)(block, buffer);
  },
}));
export const offersByLevels = transform(withMatrix(WALSH), (offered) => ({
  offers: ({ count }) => (count === 0 ? offered : []),
}));
export const remakesChoice = transform(withMatrix(WALSH), ([choice]) => ({ offers: () => [{ ...choice }] }));
export const ignoresChoice = transform(withMatrix(WALSH), () => ({
  code(coder, _block, _offered, chosen) {
    coder.bypass(chosen ? 1 : 0, 1);
    return chosen;
  },
}));
export const neverOffers = transform(withMatrix(WALSH), () => ({ offers: () => [] }));
export const mapOneWay = transform(withMatrix(WALSH), () => {
  const map = { name: 'double', forward: each((value) => 2 * value), inverse() {} };
  return { impliesMap: () => map };
});

export const underprices = changed(levels, ({ price }) => ({ price: (block, given) => price(block, given) - 1 }));
export const pricesWithoutAdapting = changed(residual, ({ code }, { syntax }) => ({
  price(block, given) {
    let bits = 0;
    const pay = (cost, value) => {
      bits += cost;
      return value;
    };
    code(
      { bin: (context, bin) => pay(syntax.bitsOf(context, bin), bin), bypass: (value, n) => pay(n, value) },
      block,
      given,
    );
    return bits;
  },
}));
export const forgetsSigns = changed(residual, ({ code }) => ({
  code(coder, block, given) {
    const signs = given.values.map(Math.sign);
    for (let i = 0; i < given.count; i++) given.values[i] = Math.abs(given.values[i]);
    code(coder, block, given);
    for (let i = 0; i < given.count; i++) given.values[i] *= signs[i] || 1;
  },
}));
export const forgetsLambda = changed(residual, ({ quantise }) => ({
  quantise: (block, coefficients, given, { flagBits }) => quantise(block, coefficients, given, { flagBits, lambda: 1 }),
}));
export const forgetsBits = changed(residual, (_sound, context) => ({
  quantise: residual.create({ ...context, syntax: { ...context.syntax, bitsOf: () => -1 } }).quantise,
}));
export const scalesOnlyLevels = changed(residual, ({ scale }) => ({
  scale(block, given, coefficients) {
    const before = coefficients.values.slice();
    scale(block, given, coefficients);
    for (let i = 0; i < before.length; i++) coefficients.values[i] ||= before[i];
  },
}));

export const stateRunsAway = changed(entropy, () => ({ next: (state, bin) => (bin ? state + 512 : state >> 1) }));
export const stateIsNoEstimate = changed(entropy, () => ({ estimate: undefined }));
export const stateHasFraction = changed(entropy, () => ({ next: (state, bin) => state + (32767 * bin - state) / 32 }));
/** Counts with `learn` in place of the model's own step, and adds `extra` bits. */
const counting = (learn, extra) =>
  changed(entropy, ({ next, estimate }, { kernels: { memory } }) => ({
    countBins(bins, count, states, estimates) {
      let bits = extra;
      for (const listed of new Uint16Array(memory.buffer, bins, count)) {
        const [context, bin] = [listed >> 1, listed & 1];
        bits += memory.floats[BIN_COSTS / 8 + (memory.bytes[estimates + context] ^ bin)];
        memory.ints[states / 4 + context] = learn(next, memory.ints[states / 4 + context], bin);
        memory.bytes[estimates + context] = estimate(memory.ints[states / 4 + context]);
      }
      return bits;
    },
  }));
export const countsAtOtherRate = counting((next, state, bin) => next(next(state, bin), bin), 0);
export const countsTooMuch = counting((next, state, bin) => next(state, bin), 0.5);

export const listsAbsentNeighbour = changed(modeCoding, () => ({ listLikely: (likely, left) => likely.add(left) }));
export const listsForeignMode = changed(modeCoding, () => ({
  listLikely: (likely, _left, _above, table) => likely.add({ ...table.dc, name: 'mine' }),
}));
export const placeTooNarrow = changed(modeCoding, () => ({ codePlace: (coder, place) => coder.bypass(place, 1) }));
export const ignoresChroma = changed(modeCoding, () => ({
  codeChroma: (coder, choice) => (coder.bypass(choice === AS_LUMA ? 0 : 1, 1) ? choice : AS_LUMA),
}));
export const chromaLacksMode = changed(modeCoding, () => ({
  chromaMode: (choice, _luma, table) => table.fan[20 * choice],
}));
export const listsBySamples = changed(modeCoding, () => ({
  listLikely: (likely, _left, _above, table, block) =>
    likely.add(table.fan[block.line(0).samples[block.line(0).above] & 31]),
}));
export const listsOwnMode = changed(modeCoding, () => ({
  listLikely: (likely, _left, _above, table, { region }) => likely.add(region.mode ? table.vertical : table.dc),
}));
export const looksToItself = changed(modeCoding, () => ({ leftOf: (region) => region }));

const setFirst = ({ planes: [{ samples, origin }] }, value) => {
  samples[origin] = value;
};

export const keepsSource = changed(filter, ({ search }) => {
  const kept = [];
  return {
    search(picture) {
      kept[0] = picture.source[0];
      return search(picture);
    },
    apply: (picture) => kept[0] && setFirst(picture, kept[0].samples[kept[0].origin]),
  };
});
export const keepsStatistic = changed(filter, ({ search }) => {
  let first = 0;
  return {
    search(picture) {
      first = picture.source[0].samples[picture.source[0].origin];
      return search(picture);
    },
    apply: (picture) => setFirst(picture, first),
  };
});
export const filtersInSearch = changed(filter, ({ search }) => ({
  search(picture) {
    setFirst(picture, 0);
    return search(picture);
  },
}));
export const forgetsToClip = changed(filter, () => ({ apply: (picture) => setFirst(picture, -3) }));
export const countsPictures = changed(filter, () => {
  let count = 0;
  return { apply: (picture) => setFirst(picture, count++ % 200) };
});
export const readsPastEdge = changed(filter, () => ({
  apply: (picture) => setFirst(picture, picture.planes[0].samples[picture.planes[0].origin - 1]),
}));
export const ignoresParameter = changed(filter, () => ({
  search: () => ({ picture: 3 }),
  codePicture(coder, held = 0) {
    coder.bypass(held, 2);
    return held;
  },
}));
export const goesByLaterUnit = changed(filter, () => ({
  search: ({ ctus }) => ({ picture: 1, ctus: ctus.map(() => 1) }),
  codeCtu: (coder, held, ctu, { ctus }) => coder.bypass(held, ctus[ctu.index + 1] ? 2 : 1),
}));
export const staysOff = changed(filter, () => ({ search: () => ({ picture: 0 }) }));
