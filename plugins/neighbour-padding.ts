// The rule that the `neighbour` and `reverse` padders share: AU 2012206838, claims 1 to 5.
import { type Gap, type Gaps, type ReferenceLine, type SampleFormat, z } from 'intralab/plugin';

export const neighbourOptions = z.object({
  outer: z
    .enum(['nearest', 'fixed'])
    .default('nearest')
    .describe('What missing above-right and below-left samples take'),
  value: z
    .int()
    .min(0)
    .max(1023)
    .optional()
    .describe("For outer 'fixed', at the picture's bit depth; mid-grey by default"),
});

function fill(samples: Uint16Array, { start, end }: Gap, value: number): void {
  for (let i = start; i < end; i++) samples[i] = value;
}

export function neighbourPadding(
  options: z.output<typeof neighbourOptions>,
  { bitDepth }: SampleFormat,
): (line: ReferenceLine, gaps: Gaps) => void {
  const value = options.value ?? 1 << (bitDepth - 1);
  if (value >> bitDepth) throw new Error(`value ${value} does not fit ${bitDepth}-bit samples`);
  const isFixed = options.outer === 'fixed';
  return ({ samples, above, left }, gaps) => {
    // At the start of a slice, the above-right block may be the only neighbour.
    const firstAbove = samples[gaps.above.end];
    const fromLeft = gaps.left.missing ? firstAbove : samples[left];
    const fromAbove = gaps.above.missing ? fromLeft : samples[above];
    fill(samples, gaps.left, fromLeft);
    fill(samples, gaps.above, fromAbove);
    fill(samples, gaps.corner, (fromLeft + fromAbove + 1) >> 1);
    fill(samples, gaps.belowLeft, isFixed ? value : samples[gaps.belowLeft.end]);
    fill(samples, gaps.aboveRight, isFixed ? value : samples[gaps.aboveRight.start - 1]);
  };
}
