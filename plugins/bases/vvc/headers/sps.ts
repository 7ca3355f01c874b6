// The sequence parameter set, H.266 7.3.2.4.
import type { VideoFormat } from 'intralab/plugin';
import { IMPLIED_FRAME_RATE } from '../../../shared/header-fields.js';
import { type HeaderCoder, log2, Unsupported } from './coder.js';
import { codeInterTools, codeSequenceReferences, References } from './inter.js';
import { codeProfile, type Profile } from './profile.js';
import { codeLaterTools, codeResidualTools, Tools } from './tools.js';
import { codeLimits, type TreeLimits, type Trees } from './trees.js';
import { type Colour, codeColour, codeTiming, IMPLIED_COLOUR } from './usability.js';

const QUADTREE: TreeLimits = { minQuad: 8, maxDepth: 0, maxBinary: 8, maxTernary: 8 };
const LONGEST_SIDE = 1 << 16;

/** The coded size, and the conformance window: its left, right, top and bottom margins, in chroma samples. */
export interface Size {
  readonly width: number;
  readonly height: number;
  readonly margins: readonly number[];
}

export const NO_SIZE: Size = { width: 0, height: 0, margins: [0, 0, 0, 0] };

export class Sps {
  /** chroma_format_idc. */
  chromaFormat = 1;
  bitDepth = 8;
  profile: Profile = { profile: 0, level: 0 };
  size = NO_SIZE;
  /** Whether pictures may be smaller than that. */
  mayResize = false;
  trees: Trees = { ctuSize: 128, minSize: 4, separateChroma: false, luma: QUADTREE, chroma: QUADTREE };
  areLimitsOverridable = false;
  tools = new Tools();
  frameRate: VideoFormat['frameRate'] = IMPLIED_FRAME_RATE;
  colour: Colour = IMPLIED_COLOUR;
  references = new References();
  /** The lengths of fields in later headers. */
  subpictureBits = 0;
  orderCycleBits = 0;
  extraPictureBits = 0;
  extraSliceBits = 0;
  hasWavefronts = false;
}

export function codeSize(coder: HeaderCoder, held: Size): Size {
  const [width, height] = [held.width, held.height].map((side) => coder.number(side, 0, LONGEST_SIDE));
  const isCropped = coder.flag(held.margins.some((margin) => margin > 0));
  const margins = held.margins.map((margin) => (isCropped ? coder.number(margin, 0, LONGEST_SIDE) : 0));
  return { width, height, margins };
}

/** Returns the length of the one subpicture's id. */
function skipSubpictures(coder: HeaderCoder): number {
  if (coder.number(0, 0, 999) > 0) throw new Unsupported('subpictures');
  const idBits = coder.number(1, 1, 16);
  if (coder.skipFlag() && coder.skipFlag()) coder.skipBits(idBits);
  return idBits;
}

function countExtraBits(coder: HeaderCoder): number {
  let count = 0;
  for (let left = 8 * coder.bits(0, 2); left > 0; left--) count += coder.bits(0, 1);
  return count;
}

function codeTrees(coder: HeaderCoder, sps: Sps, ctuSize: number): void {
  const sized = { ...sps.trees, ctuSize, minSize: coder.size(sps.trees.minSize, 4, Math.min(ctuSize, 64)) };
  sps.areLimitsOverridable = coder.flag(sps.areLimitsOverridable);
  const luma = codeLimits(coder, sized, 'luma');
  const separateChroma = sps.chromaFormat > 0 && coder.flag(sized.separateChroma);
  sps.trees = { ...sized, separateChroma, luma, chroma: separateChroma ? codeLimits(coder, sized, 'chroma') : luma };
  coder.skipNumbers(1); // the limits of inter slices
  if (coder.number(0, 0, 10) > 0) coder.skipNumbers(2);
}

/** Returns whether the set goes on with data that is to be ignored. */
function codeExtensions(coder: HeaderCoder, { tools }: Sps): boolean {
  if (!coder.skipFlag()) return false;
  const extensions = coder.bits(0, 8);
  if (extensions >= 128 && coder.bits(0, tools.transformSkip ? 5 : 4) > 0)
    throw new Unsupported('the range extensions');
  return (extensions & 127) > 0;
}

/** Returns whether the stop bit is not next, because an extension that is to be ignored comes first. */
export function codeSps(coder: HeaderCoder, sps: Sps): boolean {
  const { references, tools } = sps;
  coder.skipBits(4); // its id
  const hasVps = coder.bits(0, 4) > 0;
  const sublayers = 1 + coder.within(coder.bits(0, 3), 0, 6);
  sps.chromaFormat = coder.bits(sps.chromaFormat, 2);
  // The reserved value 3 stands for units of 16, in streams that do not conform.
  const ctuSize = 16 << ((coder.bits((log2(sps.trees.ctuSize) - 5) & 3, 2) + 1) & 3);
  const hasProfile = coder.flag(true);
  if (hasProfile) codeProfile(coder, sps.profile, sublayers);
  coder.skipFlag(); // gradual refresh
  sps.mayResize = coder.flag(sps.mayResize) && coder.flag(sps.mayResize); // resampled references, then new sizes
  sps.size = codeSize(coder, sps.size);
  if (coder.skipFlag()) sps.subpictureBits = skipSubpictures(coder);
  sps.bitDepth = coder.number(sps.bitDepth, 8, 16);
  sps.hasWavefronts = coder.flag(sps.hasWavefronts);
  coder.skipFlag(); // entry points
  references.orderBits = 4 + coder.within(coder.bits(references.orderBits - 4, 4), 0, 12);
  if (coder.skipFlag()) sps.orderCycleBits = coder.number(1, 1, 32 - references.orderBits);
  sps.extraPictureBits = countExtraBits(coder);
  sps.extraSliceBits = countExtraBits(coder);
  if (hasProfile) coder.skipNumbers(sublayers > 1 && coder.skipFlag() ? 3 * sublayers : 3); // picture buffers
  codeTrees(coder, sps, ctuSize);
  codeResidualTools(coder, tools, sps.chromaFormat, ctuSize);
  codeSequenceReferences(coder, references, hasVps);
  codeInterTools(coder, tools);
  codeLaterTools(coder, tools, sps.chromaFormat);
  if (hasProfile) sps.frameRate = codeTiming(coder, sps.frameRate, sublayers);
  coder.skipFlag(); // fields
  sps.colour = codeColour(coder, sps.colour);
  return codeExtensions(coder, sps);
}
