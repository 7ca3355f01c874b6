// What follows from a predictor's own members, before any codec uses it.
import type { Predictor } from './predictor.js';

/** A replacement is signalled as the replaced predictor was, unless it says otherwise. Its samples are its own. */
export function inheriting(own: Predictor, replaced: Predictor): Predictor {
  return {
    modes: own.modes,
    listed: own.listed ?? replaced.listed,
    likelyModes: own.likelyModes ?? replaced.likelyModes,
    spansBlocks: own.spansBlocks ?? replaced.spansBlocks,
    leadsChroma: own.leadsChroma ?? replaced.leadsChroma,
    flagRank: own.flagRank ?? replaced.flagRank,
    offers: own.offers?.bind(own) ?? replaced.offers?.bind(replaced),
    applies: own.applies?.bind(own) ?? replaced.applies?.bind(replaced),
    codeFlag: own.codeFlag?.bind(own) ?? replaced.codeFlag?.bind(replaced),
    code: own.code?.bind(own) ?? replaced.code?.bind(replaced),
    propose: own.propose?.bind(own) ?? replaced.propose?.bind(replaced),
    keptProposals: own.keptProposals ?? replaced.keptProposals,
    codeProposal: own.codeProposal?.bind(own) ?? replaced.codeProposal?.bind(replaced),
    codeData: own.codeData?.bind(own) ?? replaced.codeData?.bind(replaced),
    direction: own.direction?.bind(own) ?? replaced.direction?.bind(replaced),
    predict: own.predict.bind(own),
    score: own.score?.bind(own),
    scoreIsEstimate: own.scoreIsEstimate,
    withoutEdgeFilters: own.withoutEdgeFilters?.bind(own),
    hevc: own.hevc,
  };
}

export function problemWithPredictor(predictor: Predictor): string | undefined {
  if (!Array.isArray(predictor.modes) || typeof predictor.predict !== 'function') {
    return 'a predictor needs a list of modes and a predict()';
  }
  const sendsMore = predictor.propose || predictor.codeData || predictor.modes.some((mode) => mode.withoutResidual);
  if (predictor.listed && sendsMore) return 'a listed predictor has no data, and always has a residual';
  if (predictor.listed && predictor.modes.some((mode) => mode.transform))
    return 'a listed mode has no transform of its own';
  if (predictor.modes.some((mode) => !mode.transform !== !predictor.modes[0].transform))
    return 'all of its modes must have a transform of their own, or none';
  if (predictor.codeData && !predictor.propose && !predictor.replaces) return 'codeData() needs a propose()';
  if (predictor.codeProposal && !predictor.propose && !predictor.replaces) return 'codeProposal() needs a propose()';
  if (predictor.modes.some((mode) => mode.copies) && !predictor.propose && !predictor.replaces)
    return 'a mode that copies needs a propose(), to give it a vector';
  return undefined;
}
