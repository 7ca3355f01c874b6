// The members of each kind's contract. Types are gone at run time; the compiler holds these lists to them.
import type { PluginKind, PluginProducts } from '../plugin/kinds.js';
import type { Partitioner, TreeRule } from '../plugin/partitioner.js';
import type { Predictor } from '../plugin/predictor.js';

export type Product<Kind extends PluginKind> = Kind extends 'predictor' ? Predictor : PluginProducts[Kind];

const MEMBERS = {
  base: [
    'planeQps',
    'lambdas',
    'limits',
    'groupsRegions',
    'codedContext',
    'sendsChromaFlag',
    'codeUnit',
    'createWriter',
  ],
  entropy: ['start', 'next', 'estimate', 'unlikelyRange', 'countBins'],
  partitioner: [
    'ctuSize',
    'minSize',
    'blockSides',
    'units',
    'transforms',
    'inheritance',
    'strips',
    'reachesOnce',
    'separateChroma',
    'carriesChroma',
    'chromaTransform',
    'hevc',
  ],
  padder: ['pad', 'usesDirection', 'hevc'],
  'reference-lines': ['choices', 'predict', 'offers', 'code', 'codeFirst', 'extend', 'hevc'],
  predictor: [
    'modes',
    'predict',
    'listed',
    'likelyModes',
    'offers',
    'applies',
    'flagRank',
    'codeFlag',
    'code',
    'propose',
    'keptProposals',
    'codeProposal',
    'codeData',
    'spansBlocks',
    'leadsChroma',
    'direction',
    'score',
    'scoreIsEstimate',
    'replaces',
    'withoutEdgeFilters',
    'hevc',
  ],
  'mode-coding': [
    'likelyCount',
    'leftOf',
    'aboveOf',
    'listLikely',
    'readsSamples',
    'codeIsLikely',
    'codePlace',
    'chromaCount',
    'chromaMode',
    'codeChroma',
  ],
  transform: [
    'implies',
    'impliesForSome',
    'offers',
    'onlySkips',
    'picksModes',
    'admits',
    'code',
    'impliesMap',
    'jointMaps',
    'codeIsJoint',
  ],
  residual: ['quantise', 'finish', 'code', 'price', 'scanOf', 'scale', 'recoder'],
  'loop-filter': ['apply', 'search', 'codePicture', 'codeCtu', 'visit', 'mapSource'],
} as const satisfies { [Kind in PluginKind]: readonly (keyof Product<Kind>)[] };

type Unlisted = { [Kind in PluginKind]: Exclude<keyof Product<Kind>, (typeof MEMBERS)[Kind][number]> }[PluginKind];
/** A contract's new member fails to compile here until it is listed above. */
export const NONE_UNLISTED: Record<Unlisted, never> = {};

export const membersOf = (kind: PluginKind): readonly string[] => MEMBERS[kind];

export const RULES = ['units', 'transforms', 'inheritance', 'strips'] as const satisfies (keyof Partitioner)[];
export const RULE_MEMBERS = ['offers', 'code', 'prune'] as const satisfies (keyof TreeRule<unknown>)[];
