// As `neighbour`, but a direction that points into a missing above-right block is followed backwards, to the row
// beneath the block, which is filled from the left block's nearest sample (AU 2012206838, claim 6). All samples on one
// ray get the same value, so it is put where the ray meets the row above, and any predictor reads it there.
import { ALL_SIDES, definePadder } from 'intralab/plugin';
import { neighbourOptions, neighbourPadding } from '../neighbour-padding.js';

export default definePadder({
  name: 'reverse',
  version: '1',
  description: 'As neighbour, but rays into a missing above-right block are read backwards',
  options: neighbourOptions,
  sides: ALL_SIDES,
  create({ options, format, report }) {
    const padFromNeighbours = neighbourPadding(options, format);
    return {
      usesDirection: ({ dx, dy }, gaps) => dx > 0 && dy < 0 && gaps.aboveRight.missing && !gaps.left.missing,
      pad(line, gaps, { height }, direction) {
        padFromNeighbours(line, gaps);
        if (direction === undefined) return;
        const { samples, corner, left, distance } = line;
        const { dx, dy } = direction;
        for (let i = gaps.aboveRight.start; i < gaps.aboveRight.end; i++) {
          // In a tall block the ray may meet the left column before it gets beneath the block.
          const row = Math.floor((2 * (i - corner) * -dy + dx) / (2 * dx)) - distance - 1;
          samples[i] = samples[left - Math.min(row, height - 1)];
        }
        report('backwards');
      },
    };
  },
});
