// H.266, all intra. With its default plugins, or with any of their tools switched off, the stream conforms, and any
// H.266 decoder gives the same samples.
import { defineBase } from 'intralab/plugin';
import { chromaQps, options } from './chroma-qp.js';
import { defaults } from './defaults.js';
import { EFFORT_LIMITS } from './efforts.js';
import { headerOf, LAST_LAYER, layerOf, NalType, typeOf } from './nal.js';
import { VvcReader } from './reader.js';
import { codeUnit, createCodedContext } from './unit.js';
import { createWriter } from './writer.js';

/**
 * What VTM adds to the QPs that set the lambdas of luma and of chroma, with dependent quantisation. They follow `rdoq`
 * and not the residual plugin, so that two such plugins are compared at the same lambda.
 */
const TRELLIS_SHIFTS = [0.25, 0.05];

export default defineBase({
  name: 'vvc',
  version: '1',
  description: "H.266's intra tools",
  options,
  maxQp: 63,
  defaults,
  stream: {
    descriptionHeader: headerOf(NalType.description),
    endHeader: headerOf(NalType.end),
    formerEndHeader: headerOf(NalType.formerEnd),
    carriedFilters: ['sao', 'alf'],
    // A stream opens with a parameter set, a delimiter or a message.
    recognises: (header) =>
      layerOf(header) <= LAST_LAYER && typeOf(header) >= NalType.operatingPoint && typeOf(header) <= NalType.prefixSei,
    createReader: (isOwn, lacking) => new VvcReader(isOwn, lacking),
  },
  create({ options, qp, format: { bitDepth }, settings, syntax }) {
    const planeQps = [qp, ...chromaQps(options, qp, bitDepth)];
    const lambdas = planeQps.map((planeQp, plane) => {
      const shift = settings.rdoq ? TRELLIS_SHIFTS[Math.min(plane, 1)] : 0;
      return 0.57 * 2 ** ((planeQp + shift - 12) / 3) * 4 ** (bitDepth - 8);
    });
    return {
      planeQps,
      lambdas,
      limits: EFFORT_LIMITS[settings.effort],
      groupsRegions: true,
      codedContext: createCodedContext(syntax, qp),
      sendsChromaFlag: (node) => node.keepsChroma,
      codeUnit,
      createWriter: (parts) => createWriter({ ...parts, options, qp, settings }),
    };
  },
});
