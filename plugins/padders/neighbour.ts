// A missing side takes the other side's sample nearest the block's corner, and a missing corner the mean of the two
// (AU 2012206838).
import { ALL_SIDES, definePadder } from 'intralab/plugin';
import { neighbourOptions, neighbourPadding } from '../neighbour-padding.js';

export default definePadder({
  name: 'neighbour',
  version: '1',
  description: "A missing side repeats the other side's sample at the corner",
  options: neighbourOptions,
  sides: ALL_SIDES,
  create: ({ options, format }) => ({ pad: neighbourPadding(options, format) }),
});
