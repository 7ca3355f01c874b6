// Two shards that version 0.1.0 wrote. The figures are those of its own merge.
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { mergeShards } from '../../core/experiment/shard.js';

test('released shards merge to the figures that they gave', () => {
  const { summary } = mergeShards(
    [1, 2].map((index) => fileURLToPath(new URL(`0.1.0/shards/${index}`, import.meta.url))),
  );
  expect(summary.points.map(({ bits }) => bits)).toEqual([3632, 1536, 3736, 2744, 3648, 1544, 3736, 2744]);
  expect(summary.points[0].quality).toEqual({
    psnr_y: 36.74038018,
    psnr_u: 34.8349182,
    psnr_v: 34.728222,
    psnr_yuv: 36.25067766,
  });
  // Without a preset, a class called D counts in the overall mean.
  expect(summary.comparisons[0].overall.metrics.psnr_y).toMatchObject({
    inputs: 2,
    bdRate: expect.closeTo(0.01472819, 8),
  });
});
