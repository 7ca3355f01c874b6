// Parameter sets and slice headers, H.265 7.3.2 and 7.3.6. Comments name the fields that are written.
import type { Layout, Partitioner, VideoFormat } from 'intralab/plugin';
import type { SaoSwitches } from '../../loop-filters/sao/offsets.js';
import { BitWriter } from '../../shared/bit-writer.js';
import {
  addressBits,
  CENTRED_CHROMA,
  CHROMA_FORMATS,
  IMPLIED_FRAME_RATE,
  MATRIX_CODES,
} from '../../shared/header-fields.js';

export interface HeaderFacts {
  readonly format: VideoFormat;
  readonly layout: Layout;
  readonly partitioner: Partitioner;
  readonly qp: number;
  readonly sliceCount: number;
  readonly signHiding: boolean;
  readonly transformSkip: boolean;
  readonly deblocking: boolean;
  readonly sao: boolean;
}

const { log2 } = Math;

/**
 * At a fixed QP the bit rate is not known, so this is the highest level that the picture, its coding tree units and
 * its slices fit (H.265 table A.8): 6.2, or 4.1 for units of 16, which levels from 5 forbid. Past those it is 8.5, which
 * sets no limits.
 */
function levelOf({ layout: { width, height, ctuSize }, sliceCount }: HeaderFacts): number {
  const [level, area, slices] = ctuSize > 16 ? [186, 35_651_584, 600] : [123, 2_228_224, 75];
  return width * height <= area && Math.max(width, height) ** 2 <= 8 * area && sliceCount <= slices ? level : 255;
}

function writeProfile(out: BitWriter, facts: HeaderFacts): void {
  const { chroma, bitDepth } = facts.format;
  const profile = chroma !== '420' ? 4 : bitDepth > 8 ? 2 : 1;
  out.bits(0, 2).flag(true).bits(profile, 5); // profile space, high tier, profile
  out.bits((profile === 1 ? 3 : 1) << (profile === 1 ? 29 : 31 - profile), 32); // compatibility
  out.bits(0b1001, 4); // progressive, interlaced, non-packed, frame only
  // Main 4:4:4 (10), Monochrome or Monochrome 12: at most 12, 10 and 8 bits; 4:2:2, 4:2:0, monochrome; lower rate.
  const limits =
    chroma === '444' ? (bitDepth > 8 ? 0b110000001 : 0b111000001) : bitDepth > 8 ? 0b100111001 : 0b111111001;
  out.bits(profile === 4 ? limits : 0, 9).off(35);
  out.bits(levelOf(facts), 8);
}

/** Each picture is shown at once and never referred to. */
function writeBuffering(out: BitWriter): void {
  out.flag(true).unsigned(0).unsigned(0).unsigned(0);
}

export function videoParameters(facts: HeaderFacts): Uint8Array {
  const out = new BitWriter();
  out.bits(0, 4).bits(3, 2).bits(0, 6).bits(0, 3).flag(true).bits(0xffff, 16); // one layer, one sub-layer
  writeProfile(out, facts);
  writeBuffering(out);
  return out.bits(0, 6).unsigned(0).off(2).finish(); // layer sets; timing, extension
}

/** Only what differs from a decoder's assumptions is sent. */
function writeUsability(out: BitWriter, { fullRange, matrix, frameRate, chromaSiting }: VideoFormat): void {
  const hasSignal = fullRange || matrix !== 'unspecified';
  const hasTiming = frameRate.some((term, i) => term !== IMPLIED_FRAME_RATE[i]);
  const isCentred = chromaSiting === 'centre';
  out.flag(hasSignal || hasTiming || isCentred);
  if (!hasSignal && !hasTiming && !isCentred) return;
  out.off(2).flag(hasSignal); // aspect ratio, overscan
  if (hasSignal) out.bits(5, 3).flag(fullRange).flag(true).bits(2, 8).bits(2, 8).bits(MATRIX_CODES[matrix], 8);
  out.flag(isCentred);
  if (isCentred) out.unsigned(CENTRED_CHROMA).unsigned(CENTRED_CHROMA);
  out.off(4).flag(hasTiming); // neutral chroma, fields, field information, display window
  if (hasTiming) out.bits(frameRate[1], 32).bits(frameRate[0], 32).off(2);
  out.off(1); // bitstream restrictions
}

export function sequenceParameters(facts: HeaderFacts): Uint8Array {
  const { format, layout, partitioner } = facts;
  const { ctuSize, minSize, hevc } = partitioner;
  const out = new BitWriter();
  out.bits(0, 4).bits(0, 3).flag(true);
  writeProfile(out, facts);
  out.unsigned(0).unsigned(CHROMA_FORMATS.indexOf(format.chroma));
  if (format.chroma === '444') out.off(1); // separate planes
  out.unsigned(layout.width).unsigned(layout.height);
  const shift = format.chroma === '420' ? 1 : 0;
  const right = (layout.width - format.width) >> shift;
  const bottom = (layout.height - format.height) >> shift;
  out.flag(right + bottom > 0);
  if (right + bottom > 0) out.unsigned(0).unsigned(right).unsigned(0).unsigned(bottom);
  out.unsigned(format.bitDepth - 8).unsigned(format.bitDepth - 8);
  out.unsigned(0); // picture order count length
  writeBuffering(out);
  // Units of 128 exist only in a stream that does not conform.
  out.unsigned(log2(minSize) - 3).unsigned(log2(ctuSize / minSize));
  out.unsigned(0).unsigned(log2(hevc?.maxTransformSize ?? Math.min(ctuSize, 32)) - 2);
  out.unsigned(0).unsigned(hevc?.transformDepth ?? 0); // inter, intra
  out.off(2).flag(facts.sao).off(1); // scaling lists, asymmetric partitions; PCM
  out.unsigned(0).off(2).flag(true); // reference sets; long-term pictures, temporal vectors; strong smoothing
  writeUsability(out, format);
  return out.off(1).finish(); // extensions
}

export function pictureParameters(facts: HeaderFacts): Uint8Array {
  const out = new BitWriter();
  out.unsigned(0).unsigned(0).off(5); // ids; dependent slices, output flag, extra slice bits
  out.flag(facts.signHiding).off(1).unsigned(0).unsigned(0); // CABAC tables; reference counts
  out.signed(facts.qp - 26).off(1); // constrained intra
  out.flag(facts.transformSkip).off(1); // QP changes
  out.signed(0).signed(0).off(6); // chroma QP offsets; per slice, weights (2), lossless, tiles, wavefronts
  out.flag(true); // filter across slices
  out.flag(!facts.deblocking);
  if (!facts.deblocking) out.off(1).flag(true); // no override, disabled
  return out.off(2).unsigned(0).off(2).finish(); // scaling lists, list changes; merge level; extensions (2)
}

export function sliceHeader(facts: HeaderFacts, start: number, { saoLuma, saoChroma }: SaoSwitches): Uint8Array {
  const { format, layout } = facts;
  const out = new BitWriter();
  out
    .flag(start === 0)
    .off(1)
    .unsigned(0); // first slice; no output of prior pictures; parameter set
  if (start > 0) out.bits(start, addressBits(layout.ctuCount));
  out.unsigned(2); // intra
  if (facts.sao) out.flag(saoLuma);
  if (facts.sao && format.chroma !== '400') out.flag(saoChroma);
  out.signed(0); // QP change
  if (saoLuma || saoChroma || facts.deblocking) out.flag(true); // filter across slices
  return out.finish();
}
