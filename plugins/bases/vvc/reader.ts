import { type Nal, type PictureReading, type SliceData, StreamError, type StreamReader } from 'intralab/plugin';
import type { AlfSlice } from '../../loop-filters/alf/parameters.js';
import type { SaoSwitches } from '../../loop-filters/sao/offsets.js';
import { HeaderReader, Unsupported } from './headers/coder.js';
import { codePictureHeader, PictureHeader } from './headers/picture-header.js';
import { codeSliceHeader, SliceHeader } from './headers/slice-header.js';
import {
  findDigests,
  headerOf,
  isIdr,
  isSlice,
  LAST_LAYER,
  layerOf,
  NalType,
  OWN_TYPES,
  privateHeaderOf,
  typeOf,
} from './nal.js';
import { ParameterSets } from './parameter-sets.js';
import { codecOf, lackingIn, type Shape, shapeOf } from './reading.js';

const IGNORED = NalType.private;

/** A picture whose slices are being taken. */
interface OpenPicture extends Shape, Pick<PictureReading, 'qp' | 'codec'> {
  readonly slices: SliceData[];
  readonly filters: { readonly sao: SaoSwitches[]; readonly alf: (AlfSlice | undefined)[] };
  readonly sliceCount: number;
  readonly isShown: boolean;
}

/** Whether a slice opens with its picture's header. */
function holdsPictureHeader({ payload }: Nal): boolean {
  return payload[0] >= 0x80;
}

/** Without the zero words that may pad it. */
function trimmed(data: Uint8Array): Uint8Array {
  return data.subarray(0, data.findLastIndex((byte) => byte > 0) + 1);
}

/** Reads a stream of intra pictures. Their parameter sets may change from one to the next. */
export class VvcReader implements StreamReader {
  private readonly sets: ParameterSets;
  /** Where it is a unit of its own. */
  private pictureHeader: PictureHeader | undefined;
  private picture: OpenPicture | undefined;
  /** The last picture's order count, in this sequence. */
  private order: number | undefined;

  constructor(
    private readonly isOwn: boolean,
    private readonly lacking: Set<string>,
  ) {
    this.sets = new ParameterSets(isOwn);
  }

  kindOf(nal: Nal): ReturnType<StreamReader['kindOf']> {
    const type = this.standardType(nal);
    if (isSlice(type)) return 'slice';
    if (type >= NalType.vps && type <= NalType.pps) return 'header';
    if (type >= NalType.prefixAps && type <= NalType.pictureHeader) return 'parameters';
    return type === NalType.suffixSei && !this.awaitsSlices && findDigests(nal) ? 'checksum' : 'other';
  }

  /** Parameter sets may also lie between the slices of a picture, and a suffix one before its checksum. */
  endsPicture(nal: Nal): boolean {
    const type = this.standardType(nal);
    if (type === NalType.pictureHeader || (isSlice(type) && holdsPictureHeader(nal))) return true;
    return !this.awaitsSlices && type !== NalType.suffixAps && this.kindOf(nal) !== 'other';
  }

  take(nal: Nal): void {
    const type = this.standardType(nal);
    const layer = layerOf(nal.header);
    try {
      if (isSlice(type)) this.takeSlice(type, nal);
      else if (type === NalType.pictureHeader) this.takePictureHeader(nal);
      else if (type >= NalType.sps && type <= NalType.suffixAps) this.sets.take(type, nal.payload);
      else if (type === NalType.endOfSequence) this.order = undefined;
      else if (isSlice(typeOf(nal.header)) && layer <= LAST_LAYER) this.lacking.add('several layers');
    } catch (error) {
      if (error instanceof Unsupported) this.lacking.add(error.message);
      // Once a header is left half read, those that rely on it make no sense.
      else if (!(error instanceof StreamError) || this.lacking.size === 0) throw error;
    }
  }

  finishPicture(): PictureReading | undefined {
    const { picture } = this;
    this.picture = undefined;
    this.pictureHeader = undefined;
    return picture?.isShown ? { ...picture, areModesBlind: false } : undefined;
  }

  digests(nal: Nal): Uint8Array {
    return findDigests(nal) as Uint8Array;
  }

  private get awaitsSlices(): boolean {
    return this.picture !== undefined && this.picture.slices.length < this.picture.sliceCount;
  }

  private standardType({ header }: Nal): number {
    if (!this.isOwn) return layerOf(header) === 0 ? typeOf(header) : IGNORED;
    return OWN_TYPES.find((type) => header === headerOf(type) || header === privateHeaderOf(type)) ?? IGNORED;
  }

  private takePictureHeader({ payload }: Nal): void {
    const from = new HeaderReader(payload, 'picture header');
    const header = new PictureHeader();
    codePictureHeader(from, header, this.sets.find);
    from.rest();
    this.pictureHeader = header;
  }

  private takeSlice(type: number, nal: Nal): void {
    const pictureHeader = holdsPictureHeader(nal) ? new PictureHeader() : this.pictureHeader;
    if (!pictureHeader) throw new StreamError('the stream is damaged: a slice has no picture header');
    const from = new HeaderReader(nal.payload, 'slice header');
    const header = new SliceHeader(type, pictureHeader);
    codeSliceHeader(from, header, this.sets.find);
    const sets = this.sets.find(pictureHeader.ppsId);
    for (const name of lackingIn(sets, header)) this.lacking.add(name);
    if (this.lacking.size > 0) return;

    const { sps, pps, sliceBounds } = sets;
    const { address, controls } = header;
    const qp = pps.qp + controls.qpDelta;
    const lmcs = header.usesLmcs ? this.sets.lmcs(pictureHeader.lmcsSet as number, sps.bitDepth) : undefined;
    const codec = codecOf(sets, header, lmcs);
    if (!this.picture) this.followOrder(header, sps.references.orderBits);
    this.picture ??= {
      ...shapeOf(sets),
      qp,
      codec,
      slices: [],
      filters: { sao: [], alf: [] },
      sliceCount: sliceBounds.length - 1,
      isShown: pictureHeader.isShown,
    };
    const { picture } = this;
    if (qp !== picture.qp) this.lacking.add('QP changes within a picture');
    if (JSON.stringify(codec) !== JSON.stringify(picture.codec))
      this.lacking.add('tools or offsets that differ between slices');
    picture.slices.push({ start: sliceBounds[address], end: sliceBounds[address + 1], data: trimmed(from.rest()) });
    picture.filters.sao.push(controls.sao);
    picture.filters.alf.push(controls.alf && this.sets.alf(controls.alf));
  }

  /** Pictures are given out as they are decoded, so that must be the order in which they are shown (8.3.1). */
  private followOrder({ type, picture: { order } }: SliceHeader, orderBits: number): void {
    const step = isIdr(type) || this.order === undefined ? 0 : (order - this.order) & ((1 << orderBits) - 1);
    if (2 * step > 1 << orderBits) this.lacking.add('pictures out of display order');
    this.order = order;
  }
}
