// What a slice's headers mean to the codec: the format, the plugins with their options, and what cannot be decoded.
import { type BitDepth, type ChromaFormat, type PictureReading, StreamError } from 'intralab/plugin';
import { CHROMA_FORMATS } from '../../shared/header-fields.js';
import { SAO } from './defaults.js';
import type { LmcsData } from './headers/aps.js';
import type { Sets } from './headers/picture-header.js';
import type { SliceHeader } from './headers/slice-header.js';

export type Shape = Pick<PictureReading, 'format' | 'codedWidth' | 'codedHeight' | 'cropLeft' | 'cropTop' | 'ctuSize'>;

export function lackingIn({ sps, pps, sliceBounds }: Sets, slice: SliceHeader): string[] {
  const { tools } = sps;
  const { alf, sao, deblocking = pps.deblocking } = slice.controls;
  const isFiltered = deblocking.isOn || sao.saoLuma || sao.saoChroma || alf !== undefined;
  const features = {
    '4:2:2': CHROMA_FORMATS[sps.chromaFormat] === undefined,
    [`${sps.bitDepth}-bit samples`]: sps.bitDepth !== 8 && sps.bitDepth !== 10,
    wavefronts: sps.hasWavefronts,
    'palettes without 4:4:4': tools.palette && CHROMA_FORMATS[sps.chromaFormat] !== '444',
    'the colour transform (ACT)': tools.colourTransform,
    'scaling lists': slice.usesScalingLists,
    'QP changes within a picture': pps.hasQpChanges || slice.unitsHaveChromaOffsets,
    'luma-adaptive deblocking': tools.lumaAdaptiveDeblocking && deblocking.isOn,
    'virtual boundaries': slice.picture.hasVirtualBoundaries && isFiltered,
    'loop filters that stop at slice edges': sliceBounds.length > 2 && !pps.filtersCrossSlices && isFiltered,
  };
  return Object.keys(features).filter((name) => features[name]);
}

export function shapeOf({ sps, pps }: Sets): Shape {
  const { width, height } = pps.size;
  const chroma = CHROMA_FORMATS[sps.chromaFormat] as ChromaFormat;
  // A picture of the sequence's full size has the sequence's window.
  const { margins } = width === sps.size.width && height === sps.size.height ? sps.size : pps.size;
  const [left, right, top, bottom] = margins.map((margin) => (chroma === '420' ? 2 * margin : margin));
  if (left + right >= width || top + bottom >= height) throw new StreamError('the conformance window is empty');
  const visible = { width: width - left - right, height: height - top - bottom };
  return {
    format: { ...visible, chroma, bitDepth: sps.bitDepth as BitDepth, frameRate: sps.frameRate, ...sps.colour },
    codedWidth: width,
    codedHeight: height,
    cropLeft: left,
    cropTop: top,
    ctuSize: sps.trees.ctuSize,
  };
}

export function codecOf({ sps, pps }: Sets, slice: SliceHeader, lmcs: LmcsData | undefined): Record<string, unknown> {
  const { tools } = sps;
  const { picture, controls, regularLevels } = slice;
  const { maxTransformSize, subPartitions, verticalCollocated } = tools;
  const { isOn: deblocking, ...offsets } = controls.deblocking ?? pps.deblocking;
  const chromaQpOffsets = pps.chromaQpOffsets.map((offset, i) => offset + slice.chromaQpOffsets[i]);
  const { codewords, chromaOffset: offset = 0 } = lmcs ?? {};
  const skipping = { maxSize: tools.maxSkipSize, minQp: tools.minSkipQp, regularLevels };
  return {
    base: { use: 'vvc', chromaQpTables: tools.qpTables, chromaQpOffsets },
    partitioner: { use: 'qtmt', ...(picture.trees ?? sps.trees), maxTransformSize, subPartitions },
    referenceLines: tools.referenceLines ? 'mrl' : 'single',
    predictors: [
      'vvc-intra',
      tools.mip && 'mip',
      tools.cclm && { use: 'cclm', verticalCollocated },
      tools.blockCopy && { use: 'block-copy', candidates: tools.copyCandidates, coarseVectors: tools.coarseVectors },
      tools.bdpcm && { use: 'bdpcm', ...skipping },
      tools.palette && { use: 'palette', minQp: tools.minSkipQp },
    ].filter(Boolean),
    transforms: [
      'dct2',
      { use: 'vvc-skip', ...skipping },
      tools.lfnst && 'lfnst',
      tools.mts && { use: 'mts', selection: tools.explicitMts ? 'explicit' : 'implicit' },
      tools.jointChroma && { use: 'joint-chroma', sign: picture.jointChromaSign },
      lmcs && picture.scalesChroma && { use: 'chroma-scaling', codewords, offset },
    ].filter(Boolean),
    residual: slice.dependentQuantisation ? 'dependent' : 'vvc-levels',
    loopFilters: [
      lmcs && { use: 'luma-mapping', codewords },
      { use: 'long-deblocking', ...offsets },
      SAO,
      tools.alf && { use: 'alf', crossComponent: tools.crossAlf },
    ].filter(Boolean),
    signHiding: slice.dependentQuantisation ? tools.signHiding : slice.signHiding,
    transformSkip: tools.transformSkip,
    deblocking,
    sao: tools.sao,
  };
}
