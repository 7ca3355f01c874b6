import type { Settings } from 'intralab/plugin';

export const SAO = { use: 'sao', contexts: 'vvc' } as const;

/** The plugins that make H.266, as VTM's all-intra configuration has it, but without luma mapping. */
export function defaults({ rdoq }: Settings) {
  return {
    entropy: 'two-rate',
    partitioner: 'qtmt',
    padder: 'substitute',
    referenceLines: 'mrl',
    predictors: ['vvc-intra', 'mip', 'cclm'],
    modeCoding: 'six-likely',
    transforms: ['dct2', 'vvc-skip', 'lfnst', 'mts', 'joint-chroma'],
    residual: rdoq ? 'dependent' : 'vvc-levels',
    loopFilters: ['long-deblocking', SAO, 'alf'],
  } as const;
}
