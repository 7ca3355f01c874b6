import { defineReferenceLines } from 'intralab/plugin';

export default defineReferenceLines({
  name: 'single',
  version: '1',
  description: 'The one row and column next to the block, as in HEVC',
  create: () => ({ hevc: true }),
});
