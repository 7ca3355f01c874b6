// Reads parameter sets, H.265 7.3.2, ours or another encoder's. Features that this decoder lacks are added to
// `lacking` by name; where one changes the layout of what follows, reading stops there.
import { type BitDepth, MAX_PICTURE_SIDE, StreamError, type VideoFormat } from 'intralab/plugin';
import { BitReader } from '../../shared/bit-reader.js';
import { CENTRED_CHROMA, CHROMA_FORMATS, IMPLIED_FRAME_RATE, matrixFor } from '../../shared/header-fields.js';

/** The sizes that a sequence header gives for its trees. */
interface HevcTrees {
  readonly ctuSize: number;
  readonly minSize: number;
  readonly maxTransformSize: number;
  readonly transformDepth: number;
}

export interface SequenceParameters {
  readonly format: VideoFormat;
  readonly codedWidth: number;
  readonly codedHeight: number;
  readonly trees: HevcTrees;
  readonly sao: boolean;
}

export interface PictureParameters {
  readonly qp: number;
  readonly signHiding: boolean;
  readonly transformSkip: boolean;
  readonly deblocking: boolean;
  readonly filtersAcrossSlices: boolean;
  /** Bits in each slice header that do not concern decoding, before and after the slice type. */
  readonly extraSliceBits: number;
  readonly outputFlagBits: number;
}

type Usability = Pick<VideoFormat, 'frameRate' | 'fullRange' | 'matrix' | 'chromaSiting'>;

const NO_USABILITY: Usability = { frameRate: IMPLIED_FRAME_RATE, fullRange: false, matrix: 'unspecified' };

/** H.265 E.2.1. */
function readUsability(from: BitReader, lacking: Set<string>): Usability | undefined {
  let { frameRate, fullRange, matrix } = NO_USABILITY;
  if (from.flag() && from.bits(8) === 255) from.bits(32); // aspect ratio
  if (from.flag()) from.flag(); // overscan
  if (from.flag()) {
    fullRange = (from.bits(4) & 1) === 1;
    if (from.flag()) matrix = matrixFor(from.bits(24) & 255);
  }
  const sitings = from.flag() ? [from.unsigned(5), from.unsigned(5)] : [];
  from.bits(3);
  if (from.flag()) from.skipUnsigned(4); // display window
  if (from.flag()) {
    const tick = from.bits(32);
    frameRate = [from.bits(32), tick];
    from.expect(tick > 0 && frameRate[0] > 0);
    if (from.flag()) from.unsigned();
    if (from.flag()) return void lacking.add('buffering (HRD) parameters');
  }
  if (from.flag()) {
    from.bits(3);
    from.skipUnsigned(5); // bitstream restrictions
  }
  return { frameRate, fullRange, matrix, ...(sitings[0] === CENTRED_CHROMA && { chromaSiting: 'centre' }) };
}

function readTrees(from: BitReader, lacking: Set<string>): HevcTrees {
  const minSize = 8 << from.unsigned(3);
  const ctuSize = minSize << from.unsigned(4);
  const minTransformSize = 4 << from.unsigned(3);
  const maxTransformSize = minTransformSize << from.unsigned(3);
  from.unsigned(); // inter transform depth
  const transformDepth = from.unsigned(4);
  from.expect(ctuSize >= 16 && ctuSize <= 128 && maxTransformSize <= Math.min(ctuSize, 32));
  if (minTransformSize > 4) lacking.add('a smallest transform above 4×4');
  return { ctuSize, minSize, maxTransformSize, transformDepth };
}

export function readSequenceParameters(payload: Uint8Array, lacking: Set<string>): SequenceParameters | undefined {
  const from = new BitReader(payload, 'sequence parameter set');
  if ((from.bits(8) & 14) !== 0) return void lacking.add('temporal sub-layers');
  from.bits(96); // profile and level
  from.unsigned(15);
  const chroma = CHROMA_FORMATS[from.unsigned(3)];
  if (chroma === undefined) return void lacking.add('4:2:2 chroma');
  if (chroma === '444' && from.flag()) lacking.add('separate colour planes');
  const codedWidth = from.unsigned(2 ** 30);
  const codedHeight = from.unsigned(2 ** 30);
  if (Math.max(codedWidth, codedHeight) > MAX_PICTURE_SIDE) {
    throw new StreamError(
      `the stream's pictures are ${codedWidth}×${codedHeight}, past the limit of ${MAX_PICTURE_SIDE} a side`,
    );
  }
  const isCropped = from.flag();
  const crop = (): number => (isCropped ? from.unsigned(MAX_PICTURE_SIDE) << (chroma === '420' ? 1 : 0) : 0);
  const [left, right, top, bottom] = [crop(), crop(), crop(), crop()];
  from.expect(left + right < codedWidth && top + bottom < codedHeight);
  const bitDepth = 8 + from.unsigned(8);
  if (8 + from.unsigned(8) !== bitDepth && chroma !== '400') lacking.add('different luma and chroma bit depths');
  if (bitDepth !== 8 && bitDepth !== 10) lacking.add(`${bitDepth}-bit samples`);
  from.unsigned(12);
  from.flag();
  from.skipUnsigned(3); // buffering
  const trees = readTrees(from, lacking);
  from.expect(codedWidth % trees.minSize === 0 && codedHeight % trees.minSize === 0);
  if (left + top > 0 || Math.max(right, bottom) >= trees.minSize) lacking.add('cropping of more than the padding');
  if (from.flag()) return void lacking.add('scaling lists');
  from.flag(); // asymmetric partitions
  const sao = from.flag();
  if (from.flag()) return void lacking.add('PCM blocks');
  if (from.unsigned(64) > 0 || from.flag()) return void lacking.add('reference picture sets');
  from.flag(); // temporal vectors
  if (!from.flag()) lacking.add('32×32 prediction without strong smoothing');
  const usability = from.flag() ? readUsability(from, lacking) : NO_USABILITY;
  if (usability === undefined) return undefined;
  if (from.flag() && from.bits(8) !== 0 && from.bits(9) !== 0) lacking.add('range extension tools');
  const format = {
    width: codedWidth - right,
    height: codedHeight - bottom,
    chroma,
    bitDepth: bitDepth as BitDepth,
    ...usability,
  };
  return { format, codedWidth, codedHeight, trees, sao };
}

export function readPictureParameters(payload: Uint8Array, lacking: Set<string>): PictureParameters | undefined {
  const from = new BitReader(payload, 'picture parameter set');
  from.skipUnsigned(2);
  if (from.flag()) lacking.add('dependent slices');
  const outputFlagBits = from.bits(1);
  const extraSliceBits = from.bits(3);
  const signHiding = from.flag();
  from.flag();
  from.skipUnsigned(2); // reference counts
  const qp = 26 + from.signed();
  from.flag(); // constrained intra prediction changes nothing without inter blocks
  const transformSkip = from.flag();
  if (from.flag()) {
    lacking.add('QP changes within a picture');
    from.unsigned();
  }
  if ((from.signed() | from.signed() | from.bits(1)) !== 0) lacking.add('chroma QP offsets');
  from.bits(2); // weighted prediction
  if (from.flag()) lacking.add('lossless blocks');
  if (from.flag()) return void lacking.add('tiles');
  if (from.flag()) lacking.add('wavefronts');
  const filtersAcrossSlices = from.flag();
  let deblocking = true;
  if (from.flag()) {
    if (from.flag()) lacking.add('deblocking set per slice');
    deblocking = !from.flag();
    if (deblocking && (from.signed() | from.signed()) !== 0) lacking.add('deblocking offsets');
  }
  if (from.flag()) return void lacking.add('scaling lists');
  from.flag();
  from.unsigned(); // merge level
  if (from.flag()) lacking.add('slice header extensions');
  if (from.flag() && from.bits(8) !== 0) lacking.add('range extension tools');
  return { qp, signHiding, transformSkip, deblocking, filtersAcrossSlices, extraSliceBits, outputFlagBits };
}
