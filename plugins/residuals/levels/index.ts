// HEVC's residual: a uniform quantiser (H.265 8.6.3) whose levels are coded in 4×4 groups from the last one back
// (7.3.8.11). The encoder chooses them by rate and distortion (RDOQ), and may hide one sign in each group's parity.
import { defineResidual } from 'intralab/plugin';
import { LEVEL_KERNELS } from './kernels.js';
import { SCAN_KINDS, Scans } from './scans.js';
import { Steps } from './step.js';
import { LevelSyntax } from './syntax.js';

export default defineResidual({
  name: 'levels',
  version: '1',
  description: "HEVC's levels, with RDOQ and sign hiding",
  create({ format, settings, kernels, syntax }) {
    const { tabulateBins, quantise, hideSigns, countResidual, dequantise } = kernels.link(LEVEL_KERNELS);
    const scans = new Scans(format, kernels.memory, syntax);
    const steps = new Steps(kernels.memory, format.bitDepth, settings.rdoq);
    const levelSyntax = new LevelSyntax(scans.firstContext, settings.signHiding);
    const contexts = syntax.addressOf(scans.firstContext);
    const signHiding = settings.signHiding ? 1 : 0;
    tabulateBins();
    return {
      quantise(block, coefficients, levels, { lambda, lean, flagBits }) {
        const step = steps.weighed(block, lambda, lean);
        levels.count = quantise(levels.address, coefficients.address, scans.addressOf(block), step, contexts, flagBits);
        return steps.costOf(step);
      },
      finish(block, coefficients, levels, { lambda }) {
        if (signHiding === 0) return;
        const step = steps.weighed(block, lambda, 1);
        levels.count = hideSigns(
          levels.address,
          coefficients.address,
          levels.count,
          scans.addressOf(block),
          step,
          contexts,
        );
      },
      code(coder, block, levels) {
        levels.count = 1 + levelSyntax.code(coder, scans.of(block), levels.values, Math.max(levels.count - 1, 0));
      },
      scanOf: (block) => SCAN_KINDS[scans.of(block).order],
      price: (block, levels) => countResidual(levels.address, scans.addressOf(block), contexts, signHiding),
      scale(block, levels, coefficients) {
        const step = steps.of(block);
        dequantise(
          coefficients.address,
          levels.address,
          scans.addressOf(block),
          steps.scaleOf(step),
          steps.shiftOf(step),
        );
      },
    };
  },
});
