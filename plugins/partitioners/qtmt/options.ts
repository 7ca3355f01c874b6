import { z } from 'intralab/plugin';

const SIDES = [4, 8, 16, 32, 64, 128] as const;

/** All sizes are in luma samples, in a chroma tree too. */
function treeLimits(maxBinary: 32 | 64) {
  return z
    .object({
      minQuad: z.literal(SIDES).default(8).describe('The smallest node that a quad split may make'),
      maxDepth: z.int().min(0).max(10).default(3).describe('Binary and ternary splits below a leaf of the quadtree'),
      maxBinary: z.literal(SIDES).default(maxBinary).describe('The largest node that may split in two'),
      maxTernary: z.literal(SIDES).default(32).describe('The largest node that may split in three'),
    })
    .prefault({});
}

export const options = z
  .object({
    ctuSize: z.literal([32, 64, 128]).default(128).describe('The side of a coding tree unit'),
    minSize: z.literal([4, 8, 16, 32, 64]).default(4).describe('The shortest side of a unit'),
    luma: treeLimits(32).describe('The limits of the luma tree, or of the only tree'),
    chroma: treeLimits(64).describe("The limits of chroma's own tree, in luma samples"),
    separateChroma: z.boolean().default(true).describe('Give chroma a tree of its own (the dual tree)'),
    maxTransformSize: z.literal([32, 64]).default(64).describe('The longest side of a luma block'),
    subPartitions: z.boolean().default(true).describe('Let a unit be cut into two or four strips (ISP)'),
    learnedPruning: z
      .strictObject({
        leastSaving: z.number().positive().max(100).default(0.5),
        model: z.string().optional(),
      })
      .optional()
      .describe('Skip the splits that a network expects to save less than `leastSaving` percent of a node'),
  })
  .meta({
    encoderOnly: ['learnedPruning'],
    refuses: { inheritance: "H.266's units have no transform tree whose leaves could have modes. Use 'quadtree'." },
  });

export type Options = z.output<typeof options>;
