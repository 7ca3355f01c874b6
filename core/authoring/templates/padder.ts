// A padder: every unavailable reference sample takes the mean of the available ones.
import { ALL_SIDES, definePadder } from 'intralab/plugin';

export default definePadder({
  name: 'my-plugin',
  version: '1',
  description: 'Unavailable samples take the mean of the available ones',
  sides: ALL_SIDES,
  create: () => ({
    // The line runs from below-left to above-right. Some of it is available; the rest lies in the gaps.
    pad({ samples, first, last }, gaps) {
      let [sum, count] = [0, 0];
      for (let i = first; i <= last; i++) {
        if (gaps.all.some(({ start, end }) => i >= start && i < end)) continue;
        sum += samples[i];
        count++;
      }
      for (const { start, end } of gaps.all) samples.fill(Math.round(sum / count), start, end);
    },
  }),
});
