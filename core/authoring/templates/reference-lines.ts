// Reference lines: each luma region is predicted from the nearest line or from one further out.
// The codec signals the choice, and it works with any predictor.
import { ALL_SIDES, defineReferenceLines, z } from 'intralab/plugin';

export default defineReferenceLines({
  name: 'my-plugin',
  version: '1',
  description: 'A choice between the nearest line and a farther one',
  sides: ALL_SIDES,
  options: z.object({
    distance: z.int().min(1).max(3).default(1).describe('Rows and columns between the farther line and the block'),
  }),
  create: ({ options: { distance }, report }) => ({
    choices: ['near', 'far'],
    predict(choice, _block, prediction, out) {
      prediction.fromLine(choice === 0 ? 0 : distance, out);
      // The results then show how much of each picture used the farther line.
      if (choice === 1) report('far');
    },
  }),
});
