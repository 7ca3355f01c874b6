// Every unavailable sample takes one value: the baseline that AU 2012206838 improves on.
import { ALL_SIDES, definePadder, z } from 'intralab/plugin';

export default definePadder({
  name: 'fixed',
  version: '1',
  description: 'Every unavailable sample takes one value',
  options: z.object({
    value: z.int().min(0).max(1023).optional().describe("At the picture's bit depth; mid-grey by default"),
  }),
  sides: ALL_SIDES,
  create({ options, format: { bitDepth } }) {
    const value = options.value ?? 1 << (bitDepth - 1);
    if (value >> bitDepth) throw new Error(`value ${value} does not fit ${bitDepth}-bit samples`);
    return {
      pad({ samples }, gaps) {
        for (const { start, end } of gaps.all) for (let i = start; i < end; i++) samples[i] = value;
      },
    };
  },
});
