/** The plugins that make HEVC. */
export function defaults() {
  return {
    entropy: 'states',
    partitioner: 'quadtree',
    padder: 'substitute',
    referenceLines: 'single',
    predictors: ['planar', 'dc', 'angular'],
    modeCoding: 'three-likely',
    transforms: ['dct', 'transform-skip'],
    residual: 'levels',
    loopFilters: ['deblocking', 'sao'],
  } as const;
}
