// Whether a codec's plugins are ones that H.266 has, with options that its headers can express.
import type { UsedPlugin } from 'intralab/plugin';

/** Stands for any value of an option: the headers hold it, or no decoder needs it. */
const ANY = undefined;

/**
 * The standard's plugins, in the order that each list must keep, with the value that each option must have. An option
 * that is not named here does not conform.
 */
const STANDARD: Readonly<Record<string, Readonly<Record<string, unknown>>>> = {
  vvc: { chromaQpTables: ANY, chromaQpOffsets: ANY },
  'two-rate': {},
  qtmt: {
    ctuSize: ANY,
    minSize: ANY,
    luma: ANY,
    chroma: ANY,
    separateChroma: ANY,
    maxTransformSize: ANY,
    subPartitions: ANY,
  },
  substitute: {},
  single: {},
  mrl: {},
  'vvc-intra': { pdpc: true, wideAngles: true, modesBySize: {} },
  mip: {},
  cclm: { verticalCollocated: ANY },
  bdpcm: { maxSize: ANY, minQp: ANY, regularLevels: ANY },
  palette: { minQp: ANY },
  'block-copy': { area: 'near', candidates: ANY, coarseVectors: ANY },
  'six-likely': {},
  dct2: {},
  'vvc-skip': { maxSize: ANY, minQp: ANY, regularLevels: ANY, wideSearch: ANY },
  lfnst: { wideAngles: true },
  mts: { selection: ANY, strips: true },
  'joint-chroma': { sign: ANY },
  'chroma-scaling': { codewords: ANY, offset: ANY },
  dependent: {},
  'vvc-levels': {},
  'luma-mapping': { codewords: ANY },
  'long-deblocking': { betaOffsets: ANY, tcOffsets: ANY },
  sao: { contexts: 'vvc' },
  alf: { crossComponent: ANY },
};

/** Their place in a list changes no bit. */
const UNORDERED = [
  'vvc-intra',
  'mip',
  'cclm',
  'bdpcm',
  'block-copy',
  'palette',
  'vvc-skip',
  'joint-chroma',
  'chroma-scaling',
];
const REQUIRED = ['vvc-intra', 'dct2'];

function isStandard({ name, builtIn, options }: UsedPlugin): boolean {
  const required = builtIn && Object.hasOwn(STANDARD, name) ? STANDARD[name] : undefined;
  if (!required) return false;
  return Object.entries(options).every(
    ([key, value]) =>
      key in required && (required[key] === ANY || JSON.stringify(value) === JSON.stringify(required[key])),
  );
}

export function hasStandardPlugins(plugins: readonly UsedPlugin[]): boolean {
  const names = plugins.map(({ name }) => name);
  const ordered = names.filter((name) => !UNORDERED.includes(name));
  const isInOrder = String(ordered) === String(Object.keys(STANDARD).filter((name) => ordered.includes(name)));
  return plugins.every(isStandard) && isInOrder && REQUIRED.every((name) => names.includes(name));
}

/** No two pivots of the luma mapping may share a 32nd of the range, unless the first is at its start (7.4.3.19). */
export function hasSparsePivots(codewords: readonly number[], bitDepth: number): boolean {
  const shift = bitDepth - 5;
  let pivot = 0;
  return codewords.every((count) => {
    const start = pivot;
    pivot += count;
    return count === 0 || start % (1 << shift) === 0 || start >> shift !== pivot >> shift;
  });
}
