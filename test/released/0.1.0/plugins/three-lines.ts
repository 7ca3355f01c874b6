// Reference lines with choices: the nearest line, the third, or a blurred copy of the nearest.
import { defineReferenceLines } from 'intralab/plugin';

const CHOICES = ['near', 'far', 'blurred'];

export default defineReferenceLines({
  name: 'released-lines',
  version: '1',
  description: 'The nearest line, a farther one, or a blurred one',
  create({ kernels, syntax, report }) {
    const copyOf = kernels.createLineCopier();
    const index = syntax.unary([152]);
    return {
      choices: CHOICES,
      offers(block, mode, isLikely) {
        if (!block.isAvailable(block.x - 1, block.y)) return [0];
        return isLikely && mode.direction ? [0, 1, 2] : [0, 2];
      },
      code: (coder, _block, offered, choice) => offered[index.code(coder, offered.indexOf(choice), offered.length)],
      predict(choice, block, prediction, out) {
        if (choice > 0) report(CHOICES[choice]);
        if (choice < 2) return prediction.fromLine(2 * choice, out);
        const line = block.line(0, prediction.direction);
        const copy = copyOf(line);
        for (let i = line.first + 1; i < line.last; i++) {
          copy.samples[i] = (3 * line.samples[i - 1] + 2 * line.samples[i] + 3 * line.samples[i + 1] + 4) >> 3;
        }
        prediction.fromOwnLine(copy, out);
      },
      extend({ samples, first, last, overhang }) {
        for (let i = 1; i <= overhang; i++) {
          samples[first - i] = samples[first + i];
          samples[last + i] = samples[last - i];
        }
      },
    };
  },
});
