// One plugin for each mistake of the kinds that follow prediction, and of a mode coding.
import { test } from 'vitest';
import { longTest } from '../support/long.js';
import { DISAGREE, fault, READS, TOO_EARLY, UNSTABLE } from './expect-fault.js';
import * as stages from './faulty-stages.js';

const faulty = { ...stages };
const SOURCE = 'reads the source';

test.each([
  ['matrixTooLarge', 'wrong scale', /^transform "odd", 4×4 luma block at .* coefficients are 1\.98 times/],
  ['matrixTooSmall', 'wrong scale', /4×4 luma block .* from the inverse are 0\.06\d+ times/],
  ['forgetsToScale', 'wrong scale', /4×4 luma block .* coefficients are 0\.0313 times/],
  ['notOrthogonal', 'not inverted', /4×4 luma block .* residual \(\d, \d\) is -?\d+, and comes back as/],
  ['inverseKeepsSigns', 'not inverted', /^transform "odd", 4×4 luma block/],
  ['overflows', 'overflow', /4×4 luma block .* ±252 all positive, coefficient \(0, 0\) is -512, not about 32256/],
  ['offersByLevels', TOO_EARLY, /^offers\(\), 4×4 .* goes by block\.count/],
  ['remakesChoice', 'illegal offer', /4×4 .* transform "odd" is made anew/],
  ['ignoresChoice', DISAGREE, /^code\(\), 4×4 .* "odd" is written, but the decoder reads no transform/],
  ['mapOneWay', 'not inverted', /^map "double", 4×4 Cb block/],

  ['underprices', 'wrong price', /^price\(\), .* block at .* gives [\d.]+ bits, but code\(\) writes/],
  ['pricesWithoutAdapting', 'wrong price', /^price\(\), .* block at /],
  ['forgetsSigns', DISAGREE, /^code\(\), .* block at .* is -(\d+) in the encoder and \d+ in the decoder/],
  ['forgetsLambda', 'wrong cost', /^quantise\(\), .* block at .* but the cost is/],
  ['forgetsBits', 'wrong cost', /^quantise\(\), .* block at .* that code\(\) writes/],
  ['scalesOnlyLevels', 'sample left unwritten', /^scale\(\), .* block at .* coefficient .* is not given a value/],

  ['stateRunsAway', 'state out of range', /^next\(\d+, 1\) gives \d+, and estimate\(\) of that is 2\d\d, not/],
  ['stateIsNoEstimate', 'state out of range', /^start\(600, undefined\) gives 600, .* its own estimate/],
  ['stateHasFraction', 'state out of range', /^next\(1, 1\) gives [\d.]+, not a whole number/],
  ['countsAtOtherRate', 'wrong price', /^countBins\(\) of 1 bin.* in state \d+, but next\(\) gives \d+/],
  ['countsTooMuch', 'wrong price', /^countBins\(\) .* gives 0\.5 bits, but they cost 0/],

  ['listsAbsentNeighbour', 'illegal offer', /^listLikely\(\), .* block at \(0, 0\): undefined is not in/],
  ['listsForeignMode', 'illegal offer', /^listLikely\(\), .* block at .* mode "mine" is not in/],
  ['placeTooNarrow', DISAGREE, /^codePlace\(\), .* node at .* place 2 is written, but the encoder gets back place 0/],
  ['ignoresChroma', DISAGREE, /^codeChroma\(\): choice 1 is written, but the decoder reads choice 0/],
  ['chromaLacksMode', 'illegal offer', /^chromaMode\(\) of choice 2 .* undefined is not in/],
  ['listsBySamples', READS, /^listLikely\(\), .* reads luma sample .* sets readsSamples/],
  ['listsOwnMode', TOO_EARLY, /^listLikely\(\), .* block at .* goes by region\.mode/],
  ['looksToItself', TOO_EARLY, /^leftOf\(\), .* node at .* is no region that is coded before it/],

  ['keepsSource', SOURCE, /^apply\(\): uses what search\(\) saw.* luma sample \(0, 0\) of the coding tree unit/],
  ['keepsStatistic', SOURCE, /^apply\(\): uses what search\(\) saw.* luma sample \(0, 0\)/],
  ['filtersInSearch', 'writes where it may not', /^search\(\): changes luma sample \(0, 0\)$/],
  ['forgetsToClip', 'sample out of range', /^apply\(\): luma sample \(0, 0\) .* is -3, outside 0 to 255/],
  ['countsPictures', UNSTABLE, /^apply\(\): on the same input, luma sample \(0, 0\) .* goes from 0 to 1/],
  ['readsPastEdge', READS, /^apply\(\): reads outside the picture.* luma sample \(0, 0\)/],
  ['ignoresParameter', DISAGREE, /^apply\(\): with the parameters as the decoder reads them, luma sample/],
  ['goesByLaterUnit', DISAGREE, /codeCtu\(\), coding tree unit at \(0, 0\): .* the decoder leaves a bypass bin unread/],
])('%s: %s', (name, mistake, pattern) => fault(faulty[name], mistake, pattern));

longTest.each(['neverOffers', 'staysOff'])('%s: never chosen', (name) =>
  fault(faulty[name], 'never chosen', /never chose it\. /),
);
