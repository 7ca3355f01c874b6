// The adaptive loop filter (ALF), H.266 8.8.5: Wiener filters that the encoder trains on the picture and signals. Each
// 4×4 luma block gets the filter of its class, by the direction and strength of its gradients. Taps are clipped, so that
// an edge is not smeared. A cross-component filter (CC-ALF) then corrects chroma by the detail in luma.
import { ALL_SIDES, defineLoopFilter, LAYOUT, type LoopFilter, z } from 'intralab/plugin';
import { applyAlf } from './apply.js';
import { type AlfCtu, type AlfPicture, sliceOf } from './parameters.js';
import { EFFORTS } from './search/efforts.js';
import { AlfSearch } from './search/index.js';
import { codeSlice } from './set-syntax.js';
import { UnitFilters } from './unit-filters.js';
import { UNFILTERED, UnitSyntax } from './unit-syntax.js';

export default defineLoopFilter({
  name: 'alf',
  version: '1.0.0',
  description: "H.266's adaptive loop filter: Wiener filters trained on each picture",
  sides: ALL_SIDES,
  options: z.object({
    crossComponent: z.boolean().default(true).describe('Let the encoder correct chroma from luma (CC-ALF)'),
  }),
  create({ options, settings, format, qp, kernels, syntax, resolve }): LoopFilter<AlfPicture, AlfCtu> {
    const layout = resolve(LAYOUT);
    if (layout.ctuSize < 16) throw new Error('it needs coding tree units of 16 or more');
    const units = new UnitFilters(kernels, layout, format.bitDepth);
    const unitSyntax = new UnitSyntax(syntax, qp);
    let search: AlfSearch | undefined;
    return {
      search(picture) {
        search ??= new AlfSearch(units, unitSyntax, EFFORTS[settings.effort], options.crossComponent);
        return search.run(picture);
      },
      codePicture: (coder, held) => [codeSlice(coder, held?.[0], format.chroma !== '400')],
      codeCtu(coder, held, ctu, { picture, ctus }) {
        const slice = sliceOf(picture, ctu.slice);
        return slice ? unitSyntax.code(coder, held ?? UNFILTERED, ctu, slice, ctus) : UNFILTERED;
      },
      apply: (picture, parameters) => applyAlf(units, picture, parameters),
    };
  },
});
