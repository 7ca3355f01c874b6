// What the picture parameter set puts either in the picture header or in each slice header.
import type { SaoSwitches } from '../../../loop-filters/sao/offsets.js';
import type { HeaderCoder } from './coder.js';
import { codeDeblockingOffsets, type Deblocking, PLAIN_DEBLOCKING, type Pps } from './pps.js';
import type { Sps } from './sps.js';

/** The ids of adaptation parameter sets. The lists are for Cb and Cr, with undefined where that filter is off. */
export interface AlfControl {
  readonly lumaSets: readonly number[];
  readonly chromaSets: readonly (number | undefined)[];
  readonly crossSets: readonly (number | undefined)[];
}

export class Controls {
  alf: AlfControl | undefined = undefined;
  sao: SaoSwitches = { saoLuma: false, saoChroma: false };
  /** In place of the parameter set's. */
  deblocking: Deblocking | undefined = undefined;
  qpDelta = 0;
}

export function codeAlf(coder: HeaderCoder, held: AlfControl | undefined, sps: Sps): AlfControl | undefined {
  if (!coder.flag(held !== undefined)) return undefined;
  const codeId = (id = 0): number => coder.bits(id, 3);
  const length = coder.bits(held?.lumaSets.length ?? 0, 3);
  const lumaSets = Array.from({ length }, (_, i) => codeId(held?.lumaSets[i]));
  const areOn = [0, 1].map((i) => sps.chromaFormat > 0 && coder.flag(held?.chromaSets[i] !== undefined));
  const chromaSet = areOn.includes(true) ? codeId(held?.chromaSets[0] ?? held?.chromaSets[1]) : undefined;
  const crossSets = [held?.crossSets[0], held?.crossSets[1]].map((id) =>
    sps.tools.crossAlf && coder.flag(id !== undefined) ? codeId(id) : undefined,
  );
  return { lumaSets, chromaSets: areOn.map((isOn) => (isOn ? chromaSet : undefined)), crossSets };
}

export function codeSao(coder: HeaderCoder, { saoLuma, saoChroma }: SaoSwitches, sps: Sps): SaoSwitches {
  return { saoLuma: coder.flag(saoLuma), saoChroma: sps.chromaFormat > 0 && coder.flag(saoChroma) };
}

export function codeDeblocking(coder: HeaderCoder, held: Deblocking | undefined, pps: Pps): Deblocking | undefined {
  if (!coder.flag(held !== undefined)) return undefined;
  // To override a filter that is off is to switch it on.
  if (pps.deblocking.isOn && coder.flag(held?.isOn === false)) return { ...PLAIN_DEBLOCKING, isOn: false };
  return codeDeblockingOffsets(coder, held ?? PLAIN_DEBLOCKING, pps);
}

export function codeQpDelta(coder: HeaderCoder, held: number, sps: Sps, { qp }: Pps): number {
  return coder.within(qp + coder.signed(held, 111), -6 * (sps.bitDepth - 8), 63) - qp;
}

export function skipExtension(coder: HeaderCoder): void {
  coder.skipBits(8 * coder.number(0, 0, 256));
}
