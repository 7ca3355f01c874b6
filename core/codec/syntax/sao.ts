import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { codeUnary } from '../entropy/binarisation.js';
import { Contexts } from '../entropy/contexts.js';
import { SAO_OFF, type SaoCtu, type SaoPlane, SaoType } from '../filters/sao.js';
import { Frame } from '../frame.js';
import { type CodecSetup, SETUP } from '../setup.js';

/** Which channels of a slice use SAO. */
export interface SaoSwitches {
  readonly saoLuma: boolean;
  readonly saoChroma: boolean;
}

/** The sao syntax of H.265 7.3.8.3. A unit merges with a neighbour by being the same object. */
@injectable()
export class SaoSyntax {
  readonly maxOffset: number;
  private readonly mergeContext: number;
  private readonly typeContext: number;

  constructor(
    @inject(SETUP) { format }: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) contexts: Contexts,
  ) {
    this.maxOffset = (1 << (format.bitDepth - 5)) - 1;
    this.mergeContext = contexts.declare([153]);
    this.typeContext = contexts.declare([200]);
  }

  /** The left and the upper neighbour of the frame's current unit, where they are in its slice. */
  mergeCandidates(units: readonly SaoCtu[]): SaoCtu[] {
    const { ctu, ctusWide, sliceStart } = this.frame;
    const candidates = ctu % ctusWide > 0 && ctu > sliceStart ? [units[ctu - 1]] : [];
    if (ctu - ctusWide >= sliceStart) candidates.push(units[ctu - ctusWide]);
    return candidates;
  }

  code(coder: Coder, units: readonly SaoCtu[], unit: SaoCtu, { saoLuma, saoChroma }: SaoSwitches): SaoCtu {
    if (!saoLuma && !saoChroma) return SAO_OFF;
    for (const candidate of this.mergeCandidates(units)) {
      if (coder.bin(this.mergeContext, candidate === unit ? 1 : 0)) return candidate;
    }
    const luma = saoLuma ? this.codePlane(coder, unit[0]) : SAO_OFF[0];
    if (!saoChroma) return [luma, SAO_OFF[1], SAO_OFF[2]];
    const cb = this.codePlane(coder, unit[1]);
    return [luma, cb, this.codePlane(coder, unit[2], cb)];
  }

  /** Cr shares its type and its edge class with `cb`. */
  codePlane(coder: Coder, plane: SaoPlane, cb?: SaoPlane): SaoPlane {
    const type = cb?.type ?? codeUnary(coder, plane.type, 3, this.typeContext, 1);
    if (type === SaoType.off) return SAO_OFF[0];
    const offsets = [0, 0, 0, 0];
    for (let i = 0; i < 4; i++) offsets[i] = codeUnary(coder, Math.abs(plane.offsets[i]), this.maxOffset + 1);
    for (let i = 0; i < 4; i++) {
      if (offsets[i] === 0) continue;
      const isNegative = type === SaoType.edge ? i >= 2 : coder.bypass(plane.offsets[i] < 0 ? 1 : 0, 1) === 1;
      if (isNegative) offsets[i] = -offsets[i];
    }
    if (type === SaoType.edge && cb) return { type, position: cb.position, offsets };
    return { type, position: coder.bypass(plane.position, type === SaoType.edge ? 2 : 5), offsets };
  }
}
