// The picture header, H.266 7.3.2.8.
import { type HeaderCoder, Unsupported } from './coder.js';
import { Controls, codeAlf, codeDeblocking, codeQpDelta, codeSao, skipExtension } from './controls.js';
import { skipPictureReferences } from './inter.js';
import type { Pps } from './pps.js';
import type { Sps } from './sps.js';
import { skipVirtualBoundaries } from './tools.js';
import { codeLimits, type Trees } from './trees.js';

export interface Sets {
  readonly sps: Sps;
  readonly pps: Pps;
  /** The index of each slice's first unit, and then the number of units. */
  readonly sliceBounds: readonly number[];
}

/** Gives a picture parameter set and its sequence's, or throws. */
export type FindSets = (ppsId: number) => Sets;

export class PictureHeader {
  isRandomAccess = true;
  ppsId = 0;
  /** The low bits of the picture order count. */
  order = 0;
  /** The id of the luma mapping's parameter set, where that is on. */
  lmcsSet: number | undefined = undefined;
  scalesChroma = false;
  hasScalingLists = false;
  hasVirtualBoundaries = false;
  isShown = true;
  /** In place of the sequence's. */
  trees: Trees | undefined = undefined;
  jointChromaSign: 1 | -1 = -1;
  controls = new Controls();
}

function codeTrees(coder: HeaderCoder, held: Trees): Trees {
  const luma = codeLimits(coder, held, 'luma');
  return { ...held, luma, chroma: held.separateChroma ? codeLimits(coder, held, 'chroma') : luma };
}

export function codePictureHeader(coder: HeaderCoder, header: PictureHeader, findSets: FindSets): void {
  const { controls } = header;
  header.isRandomAccess = coder.flag(header.isRandomAccess);
  const isNeverReferenced = coder.skipFlag();
  const startsRefresh = header.isRandomAccess && coder.skipFlag();
  if (coder.skipFlag()) throw new Unsupported('inter pictures');
  header.ppsId = coder.number(header.ppsId, 0, 63);
  const { sps, pps } = findSets(header.ppsId);
  const { tools } = sps;
  const here = pps.inPictureHeader;
  header.order = coder.bits(header.order, sps.references.orderBits);
  if (startsRefresh) coder.skipNumbers(1); // the pictures until it is complete
  coder.skipBits(sps.extraPictureBits);
  if (sps.orderCycleBits > 0 && coder.skipFlag()) coder.skipBits(sps.orderCycleBits);
  if (tools.alf && here.alf) controls.alf = codeAlf(coder, controls.alf, sps);
  if (tools.lmcs && coder.flag(header.lmcsSet !== undefined)) {
    header.lmcsSet = coder.bits(header.lmcsSet ?? 0, 2);
    header.scalesChroma = sps.chromaFormat > 0 && coder.flag(header.scalesChroma);
  }
  header.hasScalingLists = tools.scalingLists && coder.flag(header.hasScalingLists);
  if (header.hasScalingLists) coder.skipBits(3);
  header.hasVirtualBoundaries =
    tools.virtualBoundaries === 'by picture'
      ? coder.skipFlag() && skipVirtualBoundaries(coder)
      : tools.virtualBoundaries !== 'none';
  if (pps.hasOutputFlag && !isNeverReferenced) header.isShown = coder.flag(header.isShown);
  if (here.references) skipPictureReferences(coder, sps.references, pps.choosesSecondList);
  if (sps.areLimitsOverridable && coder.flag(header.trees !== undefined)) {
    header.trees = codeTrees(coder, header.trees ?? sps.trees);
  }
  coder.skipNumbers(Number(pps.hasQpChanges) + Number(pps.unitsMayHaveChromaOffsets)); // the sizes of their groups
  if (here.qp) controls.qpDelta = codeQpDelta(coder, controls.qpDelta, sps, pps);
  if (tools.jointChroma) header.jointChromaSign = coder.flag(header.jointChromaSign < 0) ? -1 : 1;
  if (tools.sao && here.sao) controls.sao = codeSao(coder, controls.sao, sps);
  if (here.deblocking) controls.deblocking = codeDeblocking(coder, controls.deblocking, pps);
  if (pps.extendsPictureHeader) skipExtension(coder);
}
