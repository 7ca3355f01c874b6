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
    pad({ samples, first }, gaps) {
      let firstAvailable = first;
      for (const { start, end } of gaps.all) if (start === firstAvailable) firstAvailable = end;
      for (const { start, end, missing } of gaps.all) {
        if (!missing) continue;
        const value = samples[start < firstAvailable ? firstAvailable : start - 1];
        for (let i = start; i < end; i++) samples[i] = value;
      }
    },
  }),
});
