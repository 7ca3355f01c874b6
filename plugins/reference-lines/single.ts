import { ALL_SIDES, defineReferenceLines } from 'intralab/plugin';

export default defineReferenceLines({
  name: 'single',
  version: '1',
  description: 'The one row and column next to the block, as in HEVC',
  sides: ALL_SIDES,
  create: () => ({ hevc: true }),
});
