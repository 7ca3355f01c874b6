import { z } from 'intralab/plugin';

export const options = z.object({
  maxSize: z.literal([4, 8, 16, 32]).default(32).describe('The longest side of a block that may skip'),
  minQp: z
    .literal([4, 10, 16, 22, 28, 34, 40, 46, 52])
    .default(4)
    .describe('The least QP of such a block, with 6 added for each bit over 8; at 4 a step is one sample value'),
  regularLevels: z.boolean().default(false).describe("Code its levels as a transformed block's, with one quantiser"),
});

export type Options = z.output<typeof options>;
