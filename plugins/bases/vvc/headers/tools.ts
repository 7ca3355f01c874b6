// The tools that a sequence parameter set switches on, H.266 7.3.2.4.
import type { QpTable } from '../chroma-qp.js';
import type { HeaderCoder } from './coder.js';

const FLAT_TABLE: QpTable = [
  [26, 26],
  [27, 27],
];

export class Tools {
  maxTransformSize = 32;
  transformSkip = false;
  maxSkipSize = 32;
  minSkipQp = 4;
  mts = false;
  explicitMts = false;
  lfnst = false;
  jointChroma = false;
  /** One for all, or one each for Cb, Cr and, if it is on, joint chroma. */
  qpTables: readonly QpTable[] = [FLAT_TABLE];
  sao = false;
  alf = false;
  crossAlf = false;
  lmcs = false;
  subPartitions = false;
  referenceLines = false;
  mip = false;
  cclm = false;
  horizontalCollocated = true;
  verticalCollocated = false;
  dependentQuantisation = false;
  signHiding = false;
  bdpcm = false;
  palette = false;
  blockCopy = false;
  copyCandidates = 6;
  /** Adaptive resolution of vectors (AMVR), which copies share with inter units. */
  coarseVectors = false;
  colourTransform = false;
  lumaAdaptiveDeblocking = false;
  scalingLists = false;
  virtualBoundaries: 'none' | 'in the sequence' | 'by picture' = 'none';
}

function codeQpTable(coder: HeaderCoder, held: QpTable): QpTable {
  const start = coder.within(26 + coder.signed(held[0][0] - 26, 74), -48, 62);
  const points: [number, number][] = [[start, start]];
  for (let i = 1, last = coder.number(held.length - 1, 1, 63 - start); i <= last; i++) {
    const [luma, chroma] = points[i - 1];
    const next = held[i] ?? held[0];
    const run = coder.number(next[0] - luma, 1, 63 - luma);
    const rise = coder.number((next[1] - chroma) ^ (run - 1), 0, 127) ^ (run - 1);
    points.push([luma + run, coder.within(chroma + rise, start, 63)]);
  }
  return points;
}

/** From sps_max_luma_transform_size_64_flag to sps_lmcs_enabled_flag. */
export function codeResidualTools(coder: HeaderCoder, tools: Tools, chromaFormat: number, ctuSize: number): void {
  const hasChroma = chromaFormat > 0;
  tools.maxTransformSize = ctuSize > 32 && coder.flag(tools.maxTransformSize === 64) ? 64 : 32;
  tools.transformSkip = coder.flag(tools.transformSkip);
  if (tools.transformSkip) tools.maxSkipSize = coder.size(tools.maxSkipSize, 4, 32);
  tools.bdpcm = tools.transformSkip && coder.flag(tools.bdpcm);
  tools.mts = coder.flag(tools.mts);
  tools.explicitMts = tools.mts && coder.flag(tools.explicitMts);
  if (tools.mts) coder.skipFlag(); // explicit in inter units
  tools.lfnst = coder.flag(tools.lfnst);
  tools.jointChroma = hasChroma && coder.flag(tools.jointChroma);
  if (hasChroma) {
    const held = tools.qpTables;
    const length = coder.flag(held.length === 1) ? 1 : tools.jointChroma ? 3 : 2;
    tools.qpTables = Array.from({ length }, (_, i) => codeQpTable(coder, held[i] ?? held[0]));
  }
  tools.sao = coder.flag(tools.sao);
  tools.alf = coder.flag(tools.alf);
  tools.crossAlf = tools.alf && hasChroma && coder.flag(tools.crossAlf);
  tools.lmcs = coder.flag(tools.lmcs);
}

/** Returns whether there are any. */
export function skipVirtualBoundaries(coder: HeaderCoder): boolean {
  const counts = ['vertical', 'horizontal'].map(() => {
    const count = coder.number(0, 0, 3);
    coder.skipNumbers(count);
    return count;
  });
  return counts.some((count) => count > 0);
}

/** From sps_isp_enabled_flag to the virtual boundaries. */
export function codeLaterTools(coder: HeaderCoder, tools: Tools, chromaFormat: number): void {
  tools.subPartitions = coder.flag(tools.subPartitions);
  tools.referenceLines = coder.flag(tools.referenceLines);
  tools.mip = coder.flag(tools.mip);
  tools.cclm = chromaFormat > 0 && coder.flag(tools.cclm);
  if (chromaFormat === 1) coder.flag(tools.horizontalCollocated);
  tools.verticalCollocated = chromaFormat === 1 && coder.flag(tools.verticalCollocated);
  tools.palette = coder.flag(tools.palette);
  tools.colourTransform = chromaFormat === 3 && tools.maxTransformSize === 32 && coder.skipFlag();
  if (tools.transformSkip || tools.palette) tools.minSkipQp = 4 + 6 * coder.number((tools.minSkipQp - 4) / 6, 0, 8);
  tools.blockCopy = coder.flag(tools.blockCopy);
  if (tools.blockCopy) tools.copyCandidates = 6 - coder.number(6 - tools.copyCandidates, 0, 5);
  tools.lumaAdaptiveDeblocking = coder.skipFlag();
  if (tools.lumaAdaptiveDeblocking) coder.skipNumbers(3 + 2 * coder.bits(0, 2));
  tools.scalingLists = coder.flag(tools.scalingLists);
  if (tools.scalingLists && tools.lfnst) coder.skipFlag();
  if (tools.scalingLists && tools.colourTransform && coder.skipFlag()) coder.skipFlag();
  tools.dependentQuantisation = coder.flag(tools.dependentQuantisation);
  tools.signHiding = coder.flag(tools.signHiding);
  if (!coder.flag(tools.virtualBoundaries !== 'none')) return;
  if (!coder.skipFlag()) tools.virtualBoundaries = 'by picture';
  else if (skipVirtualBoundaries(coder)) tools.virtualBoundaries = 'in the sequence';
}
