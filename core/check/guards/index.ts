// For each kind, a stand-in that passes calls on to the plugin, examines them, and throws the first fault.
import type { Remarks } from '../auditor.js';
import type { Wrappers } from '../wrap.js';
import { guardEntropy } from './entropy.js';
import { guardLoopFilter } from './loop-filter.js';
import { guardModeCoding } from './mode-coding.js';
import { guardPadder } from './padder.js';
import { guardPartitioner } from './partitioner.js';
import { guardPredictor } from './predictor.js';
import { guardReferenceLines } from './reference-lines.js';
import { guardResidual } from './residual.js';
import { guardTransform } from './transform.js';

export const guards = (remarks: Remarks): Required<Wrappers> => ({
  // A base is judged by its streams alone.
  base: (base) => base,
  entropy: guardEntropy,
  partitioner: guardPartitioner,
  padder: (padder, context) => guardPadder(padder, context, remarks),
  'reference-lines': (lines, context) => guardReferenceLines(lines, context, remarks),
  predictor: (predictor, context) => guardPredictor(predictor, context, remarks),
  'mode-coding': (coding, context) => guardModeCoding(coding, context, remarks),
  transform: (transform, context) => guardTransform(transform, context, remarks),
  residual: guardResidual,
  'loop-filter': guardLoopFilter,
});
