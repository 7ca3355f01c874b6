// Sample adaptive offset (H.265 8.7.3, H.266 8.8.4). Each coding tree unit sorts its samples by their shape along one direction, or by
// their band of values, and adds a signalled offset to each class.
import { defineLoopFilter, LAYOUT, z } from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';
import { SAO_KERNELS } from './kernels.js';
import { type SaoCtu, SaoOffsets, type SaoSwitches } from './offsets.js';
import { SaoSearch } from './search.js';
import { SaoSyntax } from './syntax.js';

export default defineLoopFilter({
  name: 'sao',
  version: '1',
  description: 'Sample adaptive offset',
  switchedBy: 'sao',
  options: z.object({
    contexts: z.enum(['hevc', 'vvc']).default('hevc').describe('The standard whose tables the contexts start from'),
  }),
  create({ options, qp, format, kernels, syntax, resolve }) {
    const layout = resolve(LAYOUT);
    const wasm = kernels.link(SAO_KERNELS);
    const starts = options.contexts === 'vvc' ? vvcContexts(qp, [60, 13], [0, 4]) : [153, 200];
    const saoSyntax = new SaoSyntax(format.bitDepth, syntax.contexts(starts));
    const offsets = new SaoOffsets(wasm, kernels.memory, layout, format.bitDepth);
    let search: SaoSearch | undefined;
    return {
      search(picture): { picture: readonly SaoSwitches[]; ctus: SaoCtu[] } {
        search ??= new SaoSearch(wasm, kernels.memory, layout, format.bitDepth, saoSyntax, picture);
        return search.search(picture);
      },
      // The picture's parameters say for each slice which channels use offsets. The base's slice headers carry them.
      codeCtu: (coder, held: SaoCtu | undefined, ctu, { picture, ctus }) =>
        saoSyntax.code(coder, held, ctu, ctus, picture[ctu.slice]),
      apply: (picture, { ctus }) => offsets.apply(picture, ctus),
    };
  },
});
