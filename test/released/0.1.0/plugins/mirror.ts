// A padder that depends on the direction: rays into a missing above-right block read the row above, mirrored.
import { definePadder } from 'intralab/plugin';

export default definePadder({
  name: 'released-mirror',
  version: '1',
  description: 'The mean of the available samples, or the row above mirrored',
  create: ({ report }) => ({
    usesDirection: ({ dx, dy }, gaps) => dx > 0 && dy < 0 && gaps.aboveRight.missing && !gaps.above.missing,
    pad({ samples, first, last, above }, gaps, _block, direction) {
      let sum = 0;
      let count = 0;
      for (let i = first; i <= last; i++) {
        if (gaps.all.some(({ start, end }) => i >= start && i < end)) continue;
        sum += samples[i];
        count++;
      }
      for (const { start, end } of gaps.all) samples.fill(Math.floor(sum / count), start, end);
      if (direction === undefined) return;
      const { start, end } = gaps.aboveRight;
      const step = 2 * direction.dx > -direction.dy ? 1 : 2;
      for (let i = start; i < end; i++) samples[i] = samples[Math.max(start - 1 - step * (i - start), above)];
      report('mirrored');
    },
  }),
});
