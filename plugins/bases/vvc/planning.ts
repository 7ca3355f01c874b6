// The headers that describe a codec. Where one of its plugins is not the standard's, they describe the default instead,
// so that their size does not change.
import type { CodecParts, Settings } from 'intralab/plugin';
import { options as qtmtOptions } from '../../partitioners/qtmt/options.js';
import { CHROMA_FORMATS } from '../../shared/header-fields.js';
import { LumaCurve } from '../../shared/luma-curve.js';
import type { Options } from './chroma-qp.js';
import { hasSparsePivots, hasStandardPlugins } from './conformance.js';
import type { LmcsData } from './headers/aps.js';
import { PictureHeader, type Sets } from './headers/picture-header.js';
import { type Deblocking, PLAIN_DEBLOCKING, Pps, sliceBounds } from './headers/pps.js';
import { profileOf } from './headers/profile.js';
import { Sps } from './headers/sps.js';
import { Tools } from './headers/tools.js';
import { type TreeLimits, type Trees, widestLimits } from './headers/trees.js';

export interface Codec extends CodecParts {
  readonly options: Options;
  readonly qp: number;
  readonly settings: Settings;
}

export interface Plan extends Sets {
  readonly picture: PictureHeader;
  readonly lmcs: LmcsData | undefined;
  readonly regularLevels: boolean;
  readonly conforms: boolean;
}

/** The options of the built-in plugins that the headers hold. */
interface HeaderOptions {
  qtmt: Trees & Pick<Tools, 'maxTransformSize' | 'subPartitions'>;
  cclm: { verticalCollocated: boolean };
  'vvc-skip': { maxSize: number; minQp: number; regularLevels: boolean };
  bdpcm: HeaderOptions['vvc-skip'];
  palette: { minQp: number };
  'block-copy': { candidates: number; coarseVectors: boolean };
  mts: { selection: string };
  'joint-chroma': { sign: 1 | -1 };
  'chroma-scaling': { codewords?: number[]; offset: number };
  'luma-mapping': { codewords?: number[] };
  'long-deblocking': Omit<Deblocking, 'isOn'>;
  alf: { crossComponent: boolean };
}

type Switch = 'single' | 'mip' | 'lfnst' | 'dependent' | 'vvc-levels' | 'sao';

function optionsOf<Name extends keyof HeaderOptions | Switch>({ plugins }: Codec, wanted: Name) {
  const used = plugins.find(({ name, builtIn }) => builtIn && name === wanted);
  return used?.options as (Name extends keyof HeaderOptions ? HeaderOptions[Name] : object) | undefined;
}

/** Lowering a limit to what the unit's size allows changes no tree. */
function fitted(trees: Trees, { minQuad, maxDepth, maxBinary, maxTernary }: TreeLimits): TreeLimits {
  const most = widestLimits(trees, !trees.separateChroma);
  const quad = Math.min(Math.max(minQuad, trees.minSize), most.minQuad);
  return {
    minQuad: quad,
    maxDepth: Math.min(maxDepth, most.maxDepth),
    maxBinary: Math.min(Math.max(maxBinary, quad), most.maxBinary),
    maxTernary: Math.min(Math.max(maxTernary, quad), most.maxTernary),
  };
}

function planTrees(codec: Codec): { trees: Trees; areExact: boolean } {
  const { ctuSize } = codec.layout;
  const given = optionsOf(codec, 'qtmt') ?? qtmtOptions.parse({});
  const sized = { ...given, ctuSize, separateChroma: given.separateChroma && codec.format.chroma !== '400' };
  const trees = { ...sized, luma: fitted(sized, given.luma), chroma: fitted(sized, given.chroma) };
  const isExact = (channel: 'luma' | 'chroma'): boolean => {
    const { minQuad, maxBinary, maxTernary } = given[channel];
    const kept = trees[channel];
    const keepsLeaves = Math.min(minQuad, trees.separateChroma ? 64 : 128, ctuSize) <= kept.minQuad;
    return keepsLeaves && (kept.maxDepth === 0 || Math.min(maxBinary, maxTernary) >= kept.minQuad);
  };
  return { trees, areExact: isExact('luma') && (!trees.separateChroma || isExact('chroma')) };
}

function planTools(codec: Codec): Tools {
  const { settings, options, format } = codec;
  const has = (name: keyof HeaderOptions | Switch): boolean => optionsOf(codec, name) !== undefined;
  const { maxTransformSize, subPartitions } = optionsOf(codec, 'qtmt') ?? qtmtOptions.parse({});
  const skip = optionsOf(codec, 'vvc-skip');
  const palette = optionsOf(codec, 'palette');
  const copy = optionsOf(codec, 'block-copy');
  const verticalCollocated = optionsOf(codec, 'cclm')?.verticalCollocated ?? false;
  return {
    ...new Tools(),
    maxTransformSize,
    ...(palette && { palette: format.chroma === '444', minSkipQp: palette.minQp }),
    ...(skip && { transformSkip: true, maxSkipSize: skip.maxSize, minSkipQp: skip.minQp }),
    bdpcm: has('bdpcm'),
    ...(copy && { blockCopy: true, copyCandidates: copy.candidates, coarseVectors: copy.coarseVectors }),
    mts: has('mts'),
    explicitMts: optionsOf(codec, 'mts')?.selection === 'explicit',
    lfnst: has('lfnst'),
    jointChroma: has('joint-chroma') && format.chroma !== '400',
    qpTables: options.chromaQpTables,
    sao: has('sao'),
    alf: has('alf'),
    crossAlf: optionsOf(codec, 'alf')?.crossComponent ?? false,
    lmcs: has('luma-mapping'),
    subPartitions,
    referenceLines: !has('single'),
    mip: has('mip'),
    cclm: has('cclm'),
    horizontalCollocated: format.chromaSiting !== 'centre',
    verticalCollocated,
    dependentQuantisation: has('dependent') || (!has('vvc-levels') && settings.rdoq),
    signHiding: settings.signHiding,
  };
}

function planSps(codec: Codec, trees: Trees): Sps {
  const { format, layout } = codec;
  const { width, height } = layout;
  const shift = format.chroma === '420' ? 1 : 0;
  return {
    ...new Sps(),
    chromaFormat: CHROMA_FORMATS.indexOf(format.chroma),
    bitDepth: format.bitDepth,
    size: { width, height, margins: [0, (width - format.width) >> shift, 0, (height - format.height) >> shift] },
    trees,
    tools: planTools(codec),
    frameRate: format.frameRate,
    colour: format,
  };
}

function planPps(codec: Codec, { size, tools, chromaFormat }: Sps): Pps {
  const { ctuSize, ctusWide, ctuCount } = codec.layout;
  const [cb, cr, joint] = chromaFormat > 0 ? codec.options.chromaQpOffsets : [0, 0, 0];
  const offsets = optionsOf(codec, 'long-deblocking');
  const pps = new Pps();
  pps.size = { ...size, margins: [0, 0, 0, 0] };
  pps.qp = codec.qp;
  pps.chromaQpOffsets = [cb, cr, tools.jointChroma ? joint : 0];
  pps.deblocking = { ...PLAIN_DEBLOCKING, ...offsets, isOn: offsets !== undefined };
  const differsByPlane = [pps.deblocking.betaOffsets, pps.deblocking.tcOffsets].some((list) => new Set(list).size > 1);
  pps.hasChromaOffsets = pps.chromaQpOffsets.some((offset) => offset !== 0) || (differsByPlane && chromaFormat > 0);
  const { ctusPerSlice } = codec.settings;
  if (ctusPerSlice === 0 || ctusPerSlice >= ctuCount) return pps;
  const areRows = ctusPerSlice % ctusWide === 0 && ctuSize > 16;
  return areRows ? { ...pps, ctuSize, sliceHeights: [ctusPerSlice / ctusWide] } : { ...pps, ctusPerSlice };
}

/** The standard scales chroma only by the curve that maps luma. */
function planLmcs(codec: Codec): { lmcs: LmcsData | undefined; isExact: boolean } {
  const { bitDepth, chroma } = codec.format;
  const mapping = optionsOf(codec, 'luma-mapping');
  const scaling = chroma === '400' ? undefined : optionsOf(codec, 'chroma-scaling');
  if (!mapping) return { lmcs: undefined, isExact: !scaling };
  const { codewords } = new LumaCurve(mapping.codewords, bitDepth);
  const agrees = !scaling || String(new LumaCurve(scaling.codewords, bitDepth).codewords) === String(codewords);
  return {
    lmcs: { codewords, chromaOffset: scaling?.offset },
    isExact: agrees && hasSparsePivots(codewords, bitDepth),
  };
}

/** The headers have one set of options for all blocks that skip the transform, and for a palette's escapes. */
function skipsAlike(codec: Codec): boolean {
  const [skip, bdpcm] = [optionsOf(codec, 'vvc-skip'), optionsOf(codec, 'bdpcm')];
  const palette = optionsOf(codec, 'palette');
  if (palette && skip && palette.minQp !== skip.minQp) return false;
  return !bdpcm || (['maxSize', 'minQp', 'regularLevels'] as const).every((key) => bdpcm[key] === skip?.[key]);
}

export function planHeaders(codec: Codec): Plan {
  const { trees, areExact } = planTrees(codec);
  const { lmcs, isExact } = planLmcs(codec);
  const sps = planSps(codec, trees);
  const pps = planPps(codec, sps);
  const bounds = sliceBounds(pps, trees.ctuSize);
  sps.profile = profileOf(codec.format, codec.layout, bounds.length - 1);
  const picture = new PictureHeader();
  picture.lmcsSet = lmcs && 0;
  picture.scalesChroma = lmcs?.chromaOffset !== undefined;
  picture.jointChromaSign = optionsOf(codec, 'joint-chroma')?.sign ?? -1;
  const { tools } = sps;
  const regularLevels = optionsOf(codec, 'vvc-skip')?.regularLevels ?? false;
  const conforms =
    hasStandardPlugins(codec.plugins) &&
    areExact &&
    isExact &&
    skipsAlike(codec) &&
    tools.palette === (optionsOf(codec, 'palette') !== undefined) &&
    pps.ctusPerSlice === 0 &&
    !(regularLevels && (tools.dependentQuantisation || tools.signHiding)) &&
    tools.qpTables.every(([[start]]) => start >= 48 - 6 * sps.bitDepth);
  return { sps, pps, sliceBounds: bounds, picture, lmcs, regularLevels, conforms };
}
