import { BreakdownSum } from '../codec/breakdown.js';
import { HEADER_ELEMENTS } from '../codec/trace.js';
import type { DecodedPicture } from './sequence.js';

/** The bits of a picture's NAL units, by their kind. */
type UnitBits = Record<keyof typeof HEADER_ELEMENTS, number>;

export const noBits = (): UnitBits => ({ header: 0, parameters: 0, slice: 0 });

/** Adds the picture's rate, and the headers to its breakdown. A slice's header is all of it that no element took. */
export function withRate(
  picture: Omit<DecodedPicture, 'bits'>,
  { header, parameters, slice }: UnitBits,
): DecodedPicture {
  const bits = header + parameters + slice;
  if (!picture.breakdown) return { ...picture, bits };
  const coded = Object.values(picture.breakdown.elements).reduce((sum, element) => sum + element, 0);
  const breakdown = new BreakdownSum().add(picture.breakdown);
  breakdown.addBits(HEADER_ELEMENTS.slice, slice - coded);
  breakdown.addBits(HEADER_ELEMENTS.parameters, parameters);
  breakdown.addBits(HEADER_ELEMENTS.header, header);
  return { ...picture, bits, breakdown: breakdown.total() };
}
