/** The sizes that an HEVC sequence header gives for its trees. */
interface Trees {
  readonly ctuSize: number;
  readonly minSize: number;
  readonly maxTransformSize: number;
  readonly transformDepth: number;
}

/** The plugins that make HEVC: the defaults of every codec, and what decodes a plain HEVC stream with these trees. */
export default function anchor(trees?: Trees): Record<string, unknown> {
  const { ctuSize, ...sizes } = trees ?? {};
  return {
    predictors: ['planar', 'dc', 'angular'],
    padder: 'substitute',
    partitioner: { use: 'quadtree', maxSize: ctuSize, ...sizes },
    referenceLines: 'single',
  };
}
