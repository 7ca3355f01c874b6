import {
  definePadder,
  definePartitioner,
  definePredictor,
  defineReferenceLines,
  NO_SPLIT,
  PREDICTORS,
  QUAD_SPLIT,
} from 'intralab/plugin';

const about = { name: 'faulty', version: '1', description: 'for a test' };

/** A predictor that fills the block with one value. `create` gives that function, as `value`, and any other members. */
const flat = (create, name = 'faulty') =>
  definePredictor({
    ...about,
    name,
    create(context) {
      const { value = mean, ...members } = create(context);
      return {
        modes: [{ name: 'only' }],
        predict: (mode, block, line, out) => out.samples.fill(value(block, line, mode), 0, block.width * block.height),
        ...members,
      };
    },
  });

/** Stands for Math.random: one sequence for all of a plugin's codecs, but the same in every run of the test. */
function coin() {
  let state = 1;
  return () => {
    state = Math.imul(state, 1103515245) + 12345;
    return (state & 0x10000) !== 0;
  };
}

const mean = (_block, { samples, above, left }) => (samples[above] + samples[left] + 1) >> 1;

function luma({ planes: [{ samples, origin, stride }] }, x, y) {
  return samples[origin + y * stride + x];
}

export const readsBelowLeft = flat(() => ({
  value: (block) => (block.x > 0 && block.y + block.height < 32 ? luma(block, block.x - 1, block.y + block.height) : 0),
}));
export const readsAcrossSlices = flat(() => ({
  value: (block) => (block.y > 0 ? luma(block, block.x, block.y - 1) : 0),
}));
export const appliesByOutside = flat(() => ({ applies: (block) => luma(block, block.x - 1, block.y) < 100 }));
export const readsPastLine = flat(() => ({ value: (_block, { samples, last }) => samples[last + 1] }));
export const cachesOwnSample = flat(() => {
  let cache = { serial: -1, value: 0 };
  return {
    value(block) {
      if (cache.serial !== block.serial) cache = { serial: block.serial, value: luma(block, block.x + 1, block.y + 2) };
      return cache.value;
    },
  };
});
export const appliesByLumaUnder = flat(() => ({
  offers: (_width, _height, channel) => (channel === 'chroma' ? [0] : []),
  applies: (block) => luma(block, 2 * block.x, 2 * block.y) > 100,
}));
export const smoothsInPlace = flat(() => ({
  value(block, line) {
    line.samples[line.above] = mean(block, line);
    return line.samples[line.above];
  },
}));
const tossForValue = coin();
export const random = flat(() => ({ value: (block, line) => mean(block, line) ^ (tossForValue() ? 1 : 0) }));
export const remembers = flat(() => {
  let before = 128;
  return {
    value(block, line) {
      const value = (before + mean(block, line)) >> 1;
      before = mean(block, line);
      return value;
    },
  };
});
let created = 0;
export const randomConstant = flat(() => {
  // Stands for a random draw that never comes out the same twice running.
  const bias = created++ % 3;
  return { value: (block, line) => Math.max(mean(block, line) - bias, 0) };
});
export const unclipped = flat(() => ({
  value: (_block, { samples, above, left, corner }) => 2 * samples[above + 3] + samples[left - 3] - 2 * samples[corner],
}));
export const overflowsDeep = flat(() => ({
  value: (block, line) => (mean(block, line) === 1023 ? 1024 : mean(block, line)),
}));
export const dividesByZero = flat(() => ({
  predict(_mode, { width, height }, { samples, above, left }, out) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        out.samples[y * width + x] = Math.round((y * samples[left - y] + x * samples[above + x]) / (x + y));
      }
    }
  },
}));
export const readsBetween = flat(() => ({ value: (_block, { samples, above }) => samples[above + 0.5] >> 1 }));
export const wrapsAround = flat(() => ({ value: (block, line) => 65_536 + mean(block, line) }));
export const truncates = flat(() => ({
  value: (_block, { samples, above, left }) => (samples[above] + samples[left]) / 2,
}));
export const derivesFraction = flat(() => ({ direction: () => ({ dx: 0.5, dy: -1 }) }));
export const offersBoolean = flat(() => ({ offers: (width) => width > 4 }));
export const bareModes = flat(() => ({ modes: ['above', 'left'] }));
export const misspellsOptions = flat((context) => ({ value: context.option.value }));
export const misspellsOffers = flat(() => ({ offer: () => [] }));
export const waits = flat(() => ({ applies: async () => false }));
export const needsManyDirections = flat(({ resolve }) => {
  if (!resolve(PREDICTORS).some(({ modes }) => modes.length === 65)) throw new Error('needs 65 directions');
  return {};
});
/** Sound, and tells `meet` of each call. */
export const observer = (meet) =>
  flat(({ format }) => ({
    value(block, line) {
      meet(format, block, line);
      return mean(block, line);
    },
  }));
export const squareOnly = flat(() => ({
  predict: (_mode, block, line, out) => out.samples.fill(mean(block, line), 0, block.width * block.width),
}));
export const ignoresSyntax = flat(({ syntax }) => {
  const flag = syntax.flag([154]);
  return {
    modes: [{ name: 'above' }, { name: 'left' }],
    code(coder, _block, _offered, mode) {
      flag.code(coder, mode === 1);
      return mode;
    },
  };
});
export const peeksAtSource = flat(() => {
  const seen = new Map();
  const key = ({ x, y, width, height }) => `${x} ${y} ${width} ${height}`;
  return {
    scoreIsEstimate: true,
    score(block, _line, source, batch) {
      seen.set(key(block), source.samples[0]);
      batch.costs[0] = 0;
    },
    value: (block, line) => seen.get(key(block)) ?? mean(block, line),
  };
}, 'peeks');
export const appliesByOwnMode = flat(() => ({ applies: ({ region }) => region.mode === undefined }));
export const predictsByLevels = flat(() => ({ value: (block, line) => mean(block, line) ^ (block.node.coded & 1) }));
export const sendsDataInCode = flat(() => ({
  code(coder, _block, _offered, mode) {
    coder.bypass(5, 3);
    return mode;
  },
}));
export const ignoresFlag = flat(() => ({
  codeFlag(coder, _block, isUsed) {
    coder.bypass(isUsed ? 1 : 0, 1);
    return isUsed;
  },
}));

/** Signals the block's first original sample, and fills the block with that. */
const searching = (create) =>
  flat((context) => ({
    propose: ({ x, y }, { source }) => [{ mode: 0, data: luma({ planes: source }, x, y) }],
    codeData: (coder, _block, _mode, data) => coder.bypass(data, 10),
    value: (block) => block.data,
    ...create(context),
  }));

export const cutsData = searching(() => ({ codeData: (coder, _block, _mode, data) => coder.bypass(data, 4) }));
export const forgetsData = searching(() => ({ codeData: undefined, value: (block) => block.data ?? 0 }));
export const keepsFinding = searching(() => {
  let found = 0;
  return {
    propose({ x, y }, { source }) {
      found = luma({ planes: source }, x, y);
      return [{ mode: 0, data: 0 }];
    },
    value: () => found,
  };
});
export const marksSource = searching(() => ({
  propose({ x, y }, { source: [{ samples, origin, stride }] }) {
    samples[origin + y * stride + x] ^= 1;
    return [];
  },
}));
export const flatters = flat(() => ({ score: (_block, _line, _source, batch) => batch.costs.fill(0) }));
export const neverOffered = flat(() => ({ offers: () => [] }));
export const deadModes = flat(() => ({
  modes: Array.from({ length: 256 }, (_, index) => ({ name: `${index}` })),
  offers: (_width, _height, channel) => (channel === 'luma' ? [0] : []),
}));
export const throws = flat(() => ({
  value(block, line) {
    if (block.x === 8 && block.y === 16 && block.width === 8) throw new Error('no luck');
    return mean(block, line);
  },
}));
export const harmless = flat(({ format }) => {
  if (format.bitDepth !== 8) throw new Error('only 8 bits');
  return { value: (block, line) => mean(block, line) + 0 * line.samples[line.last + 1] };
});

/** Correct, but it treats its output in every way that the check's stand-in for it must allow. */
export const unusual = flat(({ kernels }) => ({
  predict(_mode, { width }, line, out) {
    out.samples[0] = Number.NaN;
    kernels.dc(line, false, out);
    out.samples.subarray(1).set(line.samples.subarray(line.above + 1, line.above + width));
    out.samples.copyWithin(width, 0, width);
    new DataView(out.samples.buffer, out.samples.byteOffset).setUint16(0, line.samples.at(line.corner) | 1, true);
  },
}));

const padder = (pad, members = {}) => definePadder({ ...about, create: () => ({ pad, ...members }) });

function fill(samples, gaps, value) {
  for (const { start, end } of gaps) samples.fill(value, start, end);
}

/** Sound, takes all sides, and tells `meet` of each block. */
export const sideObserver = (meet) => ({
  ...padder(({ samples }, { all }, block) => {
    meet(block);
    fill(samples, all, 100);
  }),
  sides: [1, 64],
});
export const forgetsCorner = padder(({ samples }, { all, corner }) =>
  fill(
    samples,
    all.filter((gap) => gap !== corner),
    100,
  ),
);
export const copiesGap = padder(({ samples, corner }, { all }) => fill(samples, all, samples[corner] >> 8));
export const padsTooHigh = padder(({ samples }, { all }) => fill(samples, all, 256));
export const padsUndefined = padder(({ samples, value }, { all }) => fill(samples, all, value));
export const trustsLeftOrAbove = padder(({ samples, above, left }, gaps) =>
  fill(samples, gaps.all, samples[gaps.above.missing ? left : above]),
);
export const lacksPad = padder(undefined);
export const falseClaim = padder(({ samples }, { all }) => fill(samples, all, 100), { hevc: true });

/** Units of 16×16 may take the split that `odd` gives. */
const partitioner = (odd, prune?) =>
  definePartitioner({
    ...about,
    create: () => ({
      ctuSize: 16,
      minSize: 16,
      units: { offers: ({ depth }) => (depth === 0 ? [NO_SPLIT, odd()] : [NO_SPLIT]), prune },
    }),
  });

const constant = (parts) => {
  const split = { name: 'odd', parts };
  return () => split;
};

export const leavesHole = partitioner(constant(QUAD_SPLIT.parts.slice(0, 3)));
export const overlaps = partitioner(
  constant([
    [0, 0, 1, 0.5],
    [0, 0, 0.5, 1],
  ]),
);
export const offersNothing = partitioner(() => undefined);
export const remakesSplits = partitioner(() => ({ name: 'odd', parts: QUAD_SPLIT.parts }));
export const prunesAtRandom = partitioner(constant(QUAD_SPLIT.parts), coin());
export const prunesAlways = partitioner(constant(QUAD_SPLIT.parts), () => true);

const withRule = (units) => definePartitioner({ ...about, create: () => ({ ctuSize: 16, minSize: 16, units }) });
const quadOnce = ({ depth }) => (depth === 0 ? [NO_SPLIT, QUAD_SPLIT] : [NO_SPLIT]);

export const offersByOwnSplit = withRule({
  offers: (node) => (node.split === NO_SPLIT ? quadOnce(node) : [QUAD_SPLIT]),
});
export const sendsDataInRule = withRule({
  offers: quadOnce,
  code(coder, _node, offered, chosen) {
    const index = coder.bypass(offered.indexOf(chosen), 1);
    coder.bypass(2, 2);
    return offered[index];
  },
});

const lines = (members) =>
  defineReferenceLines({
    ...about,
    create: () => ({
      choices: ['near', 'far'],
      predict: (choice, _block, prediction, out) => prediction.fromLine(choice, out),
      ...members,
    }),
  });

export const extendsBlindly = lines({
  extend({ samples, last, above, distance }, block) {
    if (block.plane === 0) samples[last + 1] = luma(block, block.x + last + 1 - above, block.y - 1 - distance);
  },
});
export const skipsChoice = lines({
  predict: (choice, _block, prediction, out) => choice || prediction.fromLine(0, out),
});
export const reachesTooFar = lines({
  predict: (choice, _block, prediction, out) => prediction.fromLine(4 * choice, out),
});
export const deadChoice = lines({ offers: () => [0] });
