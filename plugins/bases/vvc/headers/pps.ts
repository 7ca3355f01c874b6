// The picture parameter set, H.266 7.3.2.5.
import { type HeaderCoder, log2, Unsupported } from './coder.js';
import { codeSize, NO_SIZE } from './sps.js';

/** The offsets are by plane, in steps of 2. */
export interface Deblocking {
  readonly isOn: boolean;
  readonly betaOffsets: readonly number[];
  readonly tcOffsets: readonly number[];
}

export const PLAIN_DEBLOCKING: Deblocking = { isOn: true, betaOffsets: [0, 0, 0], tcOffsets: [0, 0, 0] };

export class Pps {
  spsId = 0;
  size = NO_SIZE;
  hasOutputFlag = false;
  /** Given only with a layout of slices. */
  ctuSize: number | undefined = undefined;
  /** The heights of the first slices, in rows of units. The last of them repeats. Empty for one slice. */
  sliceHeights: readonly number[] = [];
  /** In place of those, in a stream that does not conform; else 0. */
  ctusPerSlice = 0;
  filtersCrossSlices = true;
  choosesSecondList = false;
  qp = 26;
  hasQpChanges = false;
  /** Whether chroma has offsets of its own, for the QP and for deblocking. */
  hasChromaOffsets = false;
  /** For Cb, Cr and joint chroma. */
  chromaQpOffsets: readonly number[] = [0, 0, 0];
  slicesHaveChromaOffsets = false;
  unitsMayHaveChromaOffsets = false;
  isDeblockingOverridable = false;
  deblocking = PLAIN_DEBLOCKING;
  /** What stands in the picture header, in place of each slice header. */
  inPictureHeader = { deblocking: false, references: false, sao: false, alf: false, qp: false };
  extendsPictureHeader = false;
  extendsSliceHeader = false;
}

/** The index of each slice's first unit (6.5.1), and then the number of units. */
export function sliceBounds({ size, sliceHeights, ctusPerSlice }: Pps, ctuSize: number): number[] {
  const columns = Math.ceil(size.width / ctuSize);
  const count = columns * Math.ceil(size.height / ctuSize);
  const starts: number[] = [];
  for (let start = 0; start < count; ) {
    const rows = sliceHeights[starts.length] ?? sliceHeights.at(-1);
    starts.push(start);
    start += ctusPerSlice || (rows ? rows * columns : count);
  }
  return [...starts, count];
}

function codeLayout(coder: HeaderCoder, pps: Pps): void {
  const ctuSize = 32 << coder.within(coder.bits(log2(pps.ctuSize ?? 32) - 5, 2), 0, 2);
  pps.ctuSize = ctuSize;
  const [columns, rows] = [pps.size.width, pps.size.height].map((side) => Math.ceil(side / ctuSize));
  for (const forOneTile of [1, 1, columns, rows]) {
    if (coder.number(forOneTile, 1, Math.max(columns, rows)) !== forOneTile) throw new Unsupported('tiles');
  }
  const held = pps.sliceHeights;
  const countSlices = (): number => sliceBounds(pps, ctuSize).length - 1;
  const isWhole = coder.flag(held.length === 0);
  const sliceCount = isWhole ? 1 : coder.number(countSlices(), 1, rows);
  if (sliceCount > 2) coder.skipFlag(); // steps between tiles
  if (sliceCount > 1) {
    const length = coder.number(held.length, 0, rows - 1);
    pps.sliceHeights = Array.from({ length }, (_, i) => coder.number(held[i], 1, rows));
    coder.expect(countSlices() === sliceCount);
  }
  if (isWhole || sliceCount > 1) pps.filtersCrossSlices = coder.flag(pps.filtersCrossSlices);
}

function skipSubpictureId(coder: HeaderCoder, hasLayout: boolean): void {
  if (hasLayout && coder.number(0, 0, 999) > 0) throw new Unsupported('subpictures');
  coder.skipBits(coder.number(1, 1, 16));
}

function codeQuantisation(coder: HeaderCoder, pps: Pps): void {
  pps.qp = 26 + coder.signed(pps.qp - 26, 74);
  pps.hasQpChanges = coder.flag(pps.hasQpChanges);
  pps.hasChromaOffsets = coder.flag(pps.hasChromaOffsets);
  if (!pps.hasChromaOffsets) return;
  const [cb, cr, joint] = pps.chromaQpOffsets;
  const own = [cb, cr].map((offset) => coder.signed(offset, 12));
  const hasJoint = coder.flag(joint !== 0);
  pps.chromaQpOffsets = [...own, hasJoint ? coder.signed(joint, 12) : 0];
  pps.slicesHaveChromaOffsets = coder.flag(pps.slicesHaveChromaOffsets);
  pps.unitsMayHaveChromaOffsets = coder.flag(pps.unitsMayHaveChromaOffsets);
  if (pps.unitsMayHaveChromaOffsets) coder.skipNumbers(coder.number(1, 1, 6) * (hasJoint ? 3 : 2));
}

export function codeDeblockingOffsets(coder: HeaderCoder, held: Deblocking, { hasChromaOffsets }: Pps): Deblocking {
  const betaOffsets: number[] = [];
  const tcOffsets: number[] = [];
  for (let plane = 0; plane < 3; plane++) {
    const isSent = plane === 0 || hasChromaOffsets;
    betaOffsets.push(isSent ? coder.signed(held.betaOffsets[plane], 12) : betaOffsets[0]);
    tcOffsets.push(isSent ? coder.signed(held.tcOffsets[plane], 12) : tcOffsets[0]);
  }
  return { isOn: true, betaOffsets, tcOffsets };
}

function codeDeblocking(coder: HeaderCoder, pps: Pps, hasLayout: boolean): void {
  const { deblocking: held, inPictureHeader } = pps;
  const hasOffsets = [...held.betaOffsets, ...held.tcOffsets].some((offset) => offset !== 0);
  if (!coder.flag(!held.isOn || hasOffsets || pps.isDeblockingOverridable)) return;
  pps.isDeblockingOverridable = coder.flag(pps.isDeblockingOverridable);
  const isOff = coder.flag(!held.isOn);
  inPictureHeader.deblocking = hasLayout && pps.isDeblockingOverridable && coder.flag(inPictureHeader.deblocking);
  pps.deblocking = isOff ? { ...PLAIN_DEBLOCKING, isOn: false } : codeDeblockingOffsets(coder, held, pps);
}

/** Returns whether the stop bit is not next, because an extension that is to be ignored comes first. */
export function codePps(coder: HeaderCoder, pps: Pps, isOwn: boolean): boolean {
  const { inPictureHeader } = pps;
  coder.skipBits(6); // its id
  pps.spsId = coder.bits(pps.spsId, 4);
  coder.skipFlag(); // mixed types of slices
  pps.size = codeSize(coder, pps.size);
  if (coder.skipFlag()) coder.skipNumbers(4); // the scaling window
  pps.hasOutputFlag = coder.flag(pps.hasOutputFlag);
  const hasLayout = !coder.flag(pps.ctuSize === undefined);
  if (coder.skipFlag()) skipSubpictureId(coder, hasLayout);
  if (hasLayout) codeLayout(coder, pps);
  coder.skipFlag(); // the choice of contexts in inter slices
  coder.skipNumbers(2); // active references
  pps.choosesSecondList = coder.skipFlag();
  const isWeighted = coder.bits(0, 2) > 0;
  if (coder.skipFlag()) coder.skipNumbers(1); // wraparound
  codeQuantisation(coder, pps);
  codeDeblocking(coder, pps, hasLayout);
  if (hasLayout) {
    for (const part of ['references', 'sao', 'alf'] as const) inPictureHeader[part] = coder.flag(inPictureHeader[part]);
    if (isWeighted && inPictureHeader.references) coder.skipFlag();
    inPictureHeader.qp = coder.flag(inPictureHeader.qp);
  }
  pps.extendsPictureHeader = coder.flag(pps.extendsPictureHeader);
  pps.extendsSliceHeader = coder.flag(pps.extendsSliceHeader);
  if (!coder.flag(pps.ctusPerSlice > 0)) return false;
  if (isOwn) pps.ctusPerSlice = coder.number(pps.ctusPerSlice, 1, 1 << 20);
  return !isOwn;
}
