// The fields of inter coding. An intra decoder only has to find its way through them.
import { addressBits } from '../../../shared/header-fields.js';
import type { HeaderCoder } from './coder.js';
import type { Tools } from './tools.js';

interface ReferenceList {
  readonly longTermEntries: number;
  readonly hasOrdersInHeader: boolean;
}

/** What the syntax of reference picture lists depends on. */
export class References {
  /** The length of a picture order count's low bits. */
  orderBits = 4;
  isWeighted = false;
  hasLongTerm = false;
  crossesLayers = false;
  areSentForIdr = false;
  lists: (readonly ReferenceList[])[] = [];
}

/** H.266 7.3.10. */
function skipList(coder: HeaderCoder, references: References, isInSps: boolean): ReferenceList {
  const entries = coder.number(0, 0, 29);
  const hasOrdersInHeader = references.hasLongTerm && (!isInSps || (entries > 0 && coder.skipFlag()));
  let longTermEntries = 0;
  for (let i = 0; i < entries; i++) {
    if (references.crossesLayers && coder.skipFlag()) coder.skipNumbers(1);
    else if (!references.hasLongTerm || coder.skipFlag()) {
      if (coder.number(0, 0, 1 << 15) > 0 || !references.isWeighted || i === 0) coder.skipFlag(); // sign
    } else {
      longTermEntries++;
      if (!hasOrdersInHeader) coder.skipBits(references.orderBits);
    }
  }
  return { longTermEntries, hasOrdersInHeader };
}

/** 7.3.2.4, from sps_weighted_pred_flag to the lists. */
export function codeSequenceReferences(coder: HeaderCoder, references: References, hasVps: boolean): void {
  references.isWeighted = coder.bits(0, 2) > 0;
  references.hasLongTerm = coder.skipFlag();
  references.crossesLayers = hasVps && coder.skipFlag();
  references.areSentForIdr = coder.skipFlag();
  const skipLists = () => Array.from({ length: coder.number(0, 0, 64) }, () => skipList(coder, references, true));
  const areSame = coder.flag(true);
  const first = skipLists();
  references.lists = [first, areSame ? first : skipLists()];
}

/** 7.3.9. */
export function skipPictureReferences(coder: HeaderCoder, references: References, choosesSecond: boolean): void {
  let isFromSps = false;
  let index = 0;
  for (const [i, lists] of references.lists.entries()) {
    const isChosen = i === 0 || choosesSecond;
    isFromSps = lists.length > 0 && (isChosen ? coder.skipFlag() : isFromSps);
    if (isFromSps && (isChosen || lists.length === 1)) index = coder.bits(0, addressBits(lists.length));
    const list = isFromSps ? lists[coder.within(index, 0, lists.length - 1)] : skipList(coder, references, false);
    for (let entry = 0; entry < list.longTermEntries; entry++) {
      if (list.hasOrdersInHeader) coder.skipBits(references.orderBits);
      if (coder.skipFlag()) coder.skipNumbers(1);
    }
  }
}

/** 7.3.2.4, from sps_ref_wraparound_enabled_flag to sps_log2_parallel_merge_level_minus2. */
export function codeInterTools(coder: HeaderCoder, tools: Tools): void {
  const skipToolWithOption = () => coder.skipFlag() && coder.skipFlag();
  coder.skipFlag(); // wraparound
  skipToolWithOption(); // temporal vectors
  tools.coarseVectors = coder.flag(tools.coarseVectors);
  skipToolWithOption(); // optical flow
  coder.skipFlag(); // symmetric differences
  skipToolWithOption(); // vector refinement
  skipToolWithOption(); // merge with differences
  const mergeCandidates = 6 - coder.number(0, 0, 5);
  coder.skipFlag(); // sub-block transforms
  if (coder.skipFlag()) {
    coder.skipNumbers(1); // affine
    coder.skipBits(tools.coarseVectors ? 2 : 1);
    skipToolWithOption();
  }
  coder.skipBits(2); // unit weights, combined prediction
  if (mergeCandidates >= 2 && coder.skipFlag() && mergeCandidates >= 3) coder.skipNumbers(1); // geometric partitions
  coder.skipNumbers(1);
}
