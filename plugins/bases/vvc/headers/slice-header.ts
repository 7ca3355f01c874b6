// The header of an intra slice, H.266 7.3.7.
import { addressBits } from '../../../shared/header-fields.js';
import { isIdr, NalType } from '../nal.js';
import type { HeaderCoder } from './coder.js';
import { Controls, codeAlf, codeDeblocking, codeQpDelta, codeSao, skipExtension } from './controls.js';
import { skipPictureReferences } from './inter.js';
import { codePictureHeader, type FindSets, type PictureHeader } from './picture-header.js';

export class SliceHeader {
  holdsPictureHeader = true;
  /** The slice's number in its picture. */
  address = 0;
  usesLmcs = false;
  usesScalingLists = false;
  /** Added to the parameter set's. */
  chromaQpOffsets = [0, 0, 0];
  unitsHaveChromaOffsets = false;
  dependentQuantisation = false;
  signHiding = false;
  /** Whether blocks without a transform code their levels as those with one do. */
  regularLevels = false;
  /** Once coded, these are the ones in force, whichever header holds them. */
  controls = new Controls();

  constructor(
    readonly type: number,
    readonly picture: PictureHeader,
  ) {}
}

export function codeSliceHeader(coder: HeaderCoder, header: SliceHeader, findSets: FindSets): void {
  const { type, picture, controls } = header;
  header.holdsPictureHeader = coder.flag(header.holdsPictureHeader);
  if (header.holdsPictureHeader) codePictureHeader(coder, picture, findSets);
  const { sps, pps, sliceBounds } = findSets(picture.ppsId);
  const { tools } = sps;
  const above = pps.inPictureHeader;
  const sliceCount = sliceBounds.length - 1;
  const codeIsUsed = (held: boolean): boolean => header.holdsPictureHeader || coder.flag(held);
  coder.skipBits(sps.subpictureBits);
  header.address = coder.within(coder.bits(header.address, addressBits(sliceCount)), 0, sliceCount - 1);
  coder.skipBits(sps.extraSliceBits);
  if (type >= NalType.idrWithLeading) coder.skipFlag(); // no output of earlier pictures
  if (tools.alf) controls.alf = above.alf ? picture.controls.alf : codeAlf(coder, controls.alf, sps);
  header.usesLmcs = picture.lmcsSet !== undefined && codeIsUsed(header.usesLmcs);
  header.usesScalingLists = picture.hasScalingLists && codeIsUsed(header.usesScalingLists);
  if (!above.references && (!isIdr(type) || sps.references.areSentForIdr)) {
    skipPictureReferences(coder, sps.references, pps.choosesSecondList);
  }
  controls.qpDelta = above.qp ? picture.controls.qpDelta : codeQpDelta(coder, controls.qpDelta, sps, pps);
  if (pps.slicesHaveChromaOffsets) {
    header.chromaQpOffsets = header.chromaQpOffsets.map((held, i) =>
      i < 2 || tools.jointChroma ? coder.signed(held, 12) : 0,
    );
  }
  header.unitsHaveChromaOffsets = pps.unitsMayHaveChromaOffsets && coder.flag(header.unitsHaveChromaOffsets);
  if (tools.sao) controls.sao = above.sao ? picture.controls.sao : codeSao(coder, controls.sao, sps);
  if (above.deblocking) controls.deblocking = picture.controls.deblocking;
  else if (pps.isDeblockingOverridable) controls.deblocking = codeDeblocking(coder, controls.deblocking, pps);
  header.dependentQuantisation = tools.dependentQuantisation && coder.flag(header.dependentQuantisation);
  header.signHiding = tools.signHiding && !header.dependentQuantisation && coder.flag(header.signHiding);
  const isPlain = !header.dependentQuantisation && !header.signHiding;
  header.regularLevels = tools.transformSkip && isPlain && coder.flag(header.regularLevels);
  if (pps.extendsSliceHeader) skipExtension(coder);
}
