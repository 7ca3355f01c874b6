import type { Coder, Ctu } from 'intralab/plugin';
import { SAO_OFF, type SaoCtu, type SaoPlane, type SaoSwitches, SaoType } from './offsets.js';

/** Truncated unary, in bypass bins. */
function codeMagnitude(coder: Coder, value: number, most: number): number {
  let coded = 0;
  while (coded < most && coder.bypass(value > coded ? 1 : 0, 1)) coded++;
  return coded;
}

/** The left and the upper neighbour's parameters, where they are in the unit's slice. */
export function mergeCandidates({ left, above }: Ctu, units: readonly SaoCtu[]): SaoCtu[] {
  return [left, above].flatMap((index) => (index < 0 ? [] : [units[index]]));
}

/** The sao syntax of H.265 7.3.8.3. A unit merges with a neighbour by being the same object. */
export class SaoSyntax {
  readonly maxOffset: number;
  private readonly typeContext: number;

  /** The context of the type follows that of the merge flag. */
  constructor(
    bitDepth: number,
    private readonly mergeContext: number,
  ) {
    this.maxOffset = (1 << (bitDepth - 5)) - 1;
    this.typeContext = mergeContext + 1;
  }

  code(
    coder: Coder,
    held: SaoCtu | undefined,
    ctu: Ctu,
    units: readonly SaoCtu[],
    { saoLuma, saoChroma }: SaoSwitches,
  ): SaoCtu {
    if (!saoLuma && !saoChroma) return SAO_OFF;
    const unit = held ?? SAO_OFF;
    for (const candidate of mergeCandidates(ctu, units)) {
      if (coder.bin(this.mergeContext, candidate === unit ? 1 : 0)) return candidate;
    }
    const luma = saoLuma ? this.codePlane(coder, unit[0]) : SAO_OFF[0];
    if (!saoChroma) return [luma, SAO_OFF[1], SAO_OFF[2]];
    const cb = this.codePlane(coder, unit[1]);
    return [luma, cb, this.codePlane(coder, unit[2], cb)];
  }

  /** Cr shares its type and its edge class with `cb`. */
  codePlane(coder: Coder, plane: SaoPlane, cb?: SaoPlane): SaoPlane {
    const type = cb?.type ?? this.codeType(coder, plane.type);
    if (type === SaoType.off) return SAO_OFF[0];
    const offsets = [0, 0, 0, 0];
    for (let i = 0; i < 4; i++) offsets[i] = codeMagnitude(coder, Math.abs(plane.offsets[i]), this.maxOffset);
    for (let i = 0; i < 4; i++) {
      if (offsets[i] === 0) continue;
      const isNegative = type === SaoType.edge ? i >= 2 : coder.bypass(plane.offsets[i] < 0 ? 1 : 0, 1) === 1;
      if (isNegative) offsets[i] = -offsets[i];
    }
    if (type === SaoType.edge && cb) return { type, position: cb.position, offsets };
    return { type, position: coder.bypass(plane.position, type === SaoType.edge ? 2 : 5), offsets };
  }

  private codeType(coder: Coder, type: number): number {
    return coder.bin(this.typeContext, type === SaoType.off ? 0 : 1)
      ? 1 + codeMagnitude(coder, type - 1, 1)
      : SaoType.off;
  }
}
