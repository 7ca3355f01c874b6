import type { SaoSwitches } from '../../loop-filters/sao/offsets.js';
import { BitReader } from '../../shared/bit-reader.js';
import { addressBits } from '../../shared/header-fields.js';
import type { PictureParameters, SequenceParameters } from './read-parameters.js';

const INTRA_SLICE = 2;

export interface Slice extends SaoSwitches {
  /** The first coding tree unit. */
  readonly start: number;
  readonly qp: number;
  /** False if the loop filters are on and stop at the slice's edges. */
  readonly filtersAcrossSlices: boolean;
  readonly data: Uint8Array;
}

/** A slice of an IDR picture, H.265 7.3.6.1. */
export function readSlice(payload: Uint8Array, sequence: SequenceParameters, picture: PictureParameters): Slice {
  const { codedWidth, codedHeight, trees, sao, format } = sequence;
  const ctuCount = Math.ceil(codedWidth / trees.ctuSize) * Math.ceil(codedHeight / trees.ctuSize);
  const from = new BitReader(payload, 'slice header');
  const isFirst = from.flag();
  from.flag();
  from.unsigned(63);
  const start = isFirst ? 0 : from.bits(addressBits(ctuCount));
  from.bits(picture.extraSliceBits);
  from.expect((isFirst || start > 0) && start < ctuCount && from.unsigned() === INTRA_SLICE);
  from.bits(picture.outputFlagBits);
  const saoLuma = sao && from.flag();
  const saoChroma = sao && format.chroma !== '400' && from.flag();
  const qp = picture.qp + from.signed();
  from.expect(qp >= 0 && qp <= 51);
  const isFiltered = saoLuma || saoChroma || picture.deblocking;
  const filtersAcrossSlices = !isFiltered || (picture.filtersAcrossSlices && from.flag());
  return { start, qp, saoLuma, saoChroma, filtersAcrossSlices, data: from.rest() };
}

/** The name of what a slice that is not an IDR's brings; undefined unless it is the first of its picture. */
export function nameOtherPicture(type: number, payload: Uint8Array): string | undefined {
  const from = new BitReader(payload, 'slice header');
  if (!from.flag()) return undefined;
  if (type >= 16) from.flag();
  from.unsigned();
  return from.unsigned() === INTRA_SLICE ? 'intra frames other than IDR' : 'inter frames';
}
