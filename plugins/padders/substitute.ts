// HEVC's substitution (H.265 8.4.4.2.2): a scan from below-left to above-right in which each unavailable sample
// repeats the one before it. Those before the first available sample take its value.
import { ALL_SIDES, definePadder } from 'intralab/plugin';

export default definePadder({
  name: 'substitute',
  version: '1',
  description: "HEVC's scan from below-left to above-right",
  sides: ALL_SIDES,
  create: () => ({
    hevc: true,
    pad({ samples, first }, { all }) {
      let firstAvailable = first;
      for (let i = 0; i < all.length && all[i].start === firstAvailable; i++) firstAvailable = all[i].end;
      for (let i = 0; i < all.length; i++) {
        const { start, end } = all[i];
        if (start === end) continue;
        const value = samples[start < firstAvailable ? firstAvailable : start - 1];
        for (let at = start; at < end; at++) samples[at] = value;
      }
    },
  }),
});
