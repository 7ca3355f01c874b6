// The one table of plugin kinds. Config keys, the container, stream descriptions, the checker, the scaffolds, the
// catalogue and the editor schema all derive from it.
import type { Base } from './base.js';
import type { Entropy } from './entropy.js';
import type { LoopFilter } from './loop-filter.js';
import type { ModeCoding } from './mode-coding.js';
import type { Padder } from './padder.js';
import type { Partitioner } from './partitioner.js';
import type { Predictor } from './predictor.js';
import type { ReferenceLines } from './reference-lines.js';
import type { Residual } from './residual.js';
import type { Transform } from './transform.js';

/** What each kind of plugin creates. A predictor plugin may create several, to replace several others. */
export interface PluginProducts {
  base: Base;
  entropy: Entropy;
  partitioner: Partitioner;
  padder: Padder;
  'reference-lines': ReferenceLines;
  predictor: Predictor | readonly Predictor[];
  'mode-coding': ModeCoding;
  transform: Transform;
  residual: Residual;
  'loop-filter': LoopFilter;
}

export type PluginKind = keyof PluginProducts;

export interface KindInfo {
  /** The key in a codec object. */
  readonly key: string;
  /** For a kind of which a codec has a list: the keys that add to it and take from it, and its least length. */
  readonly list?: { readonly add: string; readonly remove: string; readonly least: number };
  /** Under `plugins/`. */
  readonly folder: string;
  /** The function of the public API that makes one. */
  readonly definer: string;
  readonly decides: string;
  /** The methods that a product must have. */
  readonly required: readonly string[];
  /** Whether its plugins are handed blocks, and so must be able to take the partitioner's sides. */
  readonly meetsBlocks?: boolean;
}

/** In the order in which a codec creates them. */
export const KINDS = {
  base: {
    key: 'base',
    folder: 'bases',
    definer: 'defineBase',
    decides: "the default plugins, the order of a unit's syntax, and the headers",
    required: ['codedContext', 'sendsChromaFlag', 'codeUnit', 'createWriter'],
  },
  entropy: {
    key: 'entropy',
    folder: 'entropy',
    definer: 'defineEntropy',
    decides: 'how a context estimates its probability',
    required: ['start', 'next', 'unlikelyRange'],
  },
  partitioner: {
    key: 'partitioner',
    folder: 'partitioners',
    definer: 'definePartitioner',
    decides: 'the legal splits, their syntax, and which to try',
    required: [],
  },
  padder: {
    key: 'padder',
    folder: 'padders',
    definer: 'definePadder',
    decides: 'the value of each unavailable reference sample',
    required: [],
    meetsBlocks: true,
  },
  'reference-lines': {
    key: 'referenceLines',
    folder: 'reference-lines',
    definer: 'defineReferenceLines',
    decides: 'which rows and columns are read, and how they are combined',
    required: [],
    meetsBlocks: true,
  },
  predictor: {
    key: 'predictors',
    list: { add: 'addPredictors', remove: 'removePredictors', least: 1 },
    folder: 'predictors',
    definer: 'definePredictor',
    decides: 'a set of modes and their samples',
    required: [],
  },
  'mode-coding': {
    key: 'modeCoding',
    folder: 'mode-coding',
    definer: 'defineModeCoding',
    decides: "the likely modes, their syntax, and chroma's candidates",
    required: [],
  },
  transform: {
    key: 'transforms',
    list: { add: 'addTransforms', remove: 'removeTransforms', least: 1 },
    folder: 'transforms',
    definer: 'defineTransform',
    decides: 'which transforms a block is offered, and their syntax',
    required: [],
  },
  residual: {
    key: 'residual',
    folder: 'residuals',
    definer: 'defineResidual',
    decides: 'how levels are chosen, priced, coded and scaled',
    required: ['quantise', 'code', 'scale'],
    meetsBlocks: true,
  },
  'loop-filter': {
    key: 'loopFilters',
    list: { add: 'addLoopFilters', remove: 'removeLoopFilters', least: 0 },
    folder: 'loop-filters',
    definer: 'defineLoopFilter',
    decides: 'a filter of the reconstructed picture, and its parameters',
    required: ['apply'],
  },
} as const satisfies Record<PluginKind, KindInfo>;

export const PLUGIN_KINDS = Object.keys(KINDS) as readonly PluginKind[];

/** The kinds of which a codec has a list. */
export const LISTS = PLUGIN_KINDS.flatMap((kind) => {
  const { key, list } = kindInfo(kind);
  return list ? [{ kind, key, ...list }] : [];
});

export function kindInfo(kind: PluginKind): KindInfo {
  return KINDS[kind];
}
