// Adaptation parameter sets, H.266 7.3.2.6: the filters of ALF, and the curve of luma mapping (7.3.2.19).
import type { AlfData } from '../../../loop-filters/alf/parameters.js';
import { codeAlfData } from '../../../loop-filters/alf/set-syntax.js';
import { PIECE_COUNT } from '../../../shared/luma-curve.js';
import { type HeaderCoder, log2 } from './coder.js';

export const ApsType = { alf: 0, lmcs: 1 } as const;

export interface LmcsData {
  /** Of each piece of the curve. */
  readonly codewords: readonly number[];
  /** What chroma scaling adds to them, where there is any. */
  readonly chromaOffset: number | undefined;
}

/** A set's first byte. */
export function apsKey(type: number, id: number): number {
  return (type << 5) | id;
}

/** In both functions, `held` is undefined when reading. They stop before the extension flag. */
export function codeAlfSet(coder: HeaderCoder, id: number, held: AlfData | undefined): AlfData {
  coder.bits(apsKey(ApsType.alf, id), 8);
  const hasChroma = coder.flag(held !== undefined && [held.chroma, ...held.cross].some(({ length }) => length > 0));
  return codeAlfData({ bypass: (value, count) => coder.bits(value, count) }, held, hasChroma);
}

export function codeLmcsSet(coder: HeaderCoder, held: LmcsData | undefined, bitDepth: number): LmcsData {
  const codeDelta = (value: number, length: number): number => {
    const magnitude = coder.bits(Math.abs(value), length);
    return magnitude > 0 && coder.flag(value < 0) ? -magnitude : magnitude;
  };
  const usual = (1 << bitDepth) / PIECE_COUNT;
  const counts = held?.codewords ?? new Array<number>(PIECE_COUNT).fill(usual);
  const isUsed = (count: number): boolean => count > 0;
  coder.bits(apsKey(ApsType.lmcs, 0), 8);
  const hasChroma = coder.flag(held?.chromaOffset !== undefined);
  const first = coder.number(counts.findIndex(isUsed), 0, PIECE_COUNT - 1);
  const end = PIECE_COUNT - coder.number(counts.toReversed().findIndex(isUsed), 0, PIECE_COUNT - 1 - first);
  const largest = Math.max(1, ...counts.slice(first, end).map((count) => Math.abs(count - usual)));
  const length = coder.number(log2(largest) + 1, 1, 15);
  const codewords = counts.map((count, i) => (i >= first && i < end ? usual + codeDelta(count - usual, length) : 0));
  return { codewords, chromaOffset: hasChroma ? codeDelta(held?.chromaOffset ?? 0, 3) : undefined };
}
