// Reference lines with a kernel of their own: a block may continue the trend from the second line to the nearest.
import { ALL_SIDES, defineReferenceLines, kernelModule } from 'intralab/plugin';

interface Exports {
  extrapolate(out: number, near: number, far: number, count: number, maxValue: number): void;
}

const MODULE = kernelModule<Exports>(new URL('kernels.wasm', import.meta.url));

export default defineReferenceLines({
  name: 'trend',
  version: '1',
  description: 'A choice between the nearest line and the trend of two lines',
  sides: ALL_SIDES,
  create({ kernels, format, report }) {
    const { extrapolate } = kernels.link(MODULE);
    const far = kernels.createBuffer();
    const maxValue = (1 << format.bitDepth) - 1;
    return {
      choices: ['nearest', 'trend'],
      predict(choice, { width, height }, prediction, out) {
        prediction.fromLine(0, out);
        if (choice === 0) return;
        prediction.fromLine(1, far);
        // The buffers lie in the memory that the module shares, so nothing is copied.
        extrapolate(out.address, out.address, far.address, width * height, maxValue);
        report('trend');
      },
    };
  },
});
