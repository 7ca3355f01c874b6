import { type Nal, type PictureReading, StreamError, type StreamReader } from 'intralab/plugin';
import { headerOf, NalType, PICTURE_HASH_SEI, PRIVATE_TYPES, typeOf } from './nal.js';
import {
  type PictureParameters,
  readPictureParameters,
  readSequenceParameters,
  type SequenceParameters,
} from './read-parameters.js';
import { nameOtherPicture, readSlice, type Slice } from './read-slice.js';

const STANDARD_TYPES = new Map([...PRIVATE_TYPES].map(([standard, unspecified]) => [unspecified, standard])).set(
  NalType.sightedIdr,
  NalType.idr,
);

function isSame(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** Reads a stream of IDR pictures that share one set of parameters. */
export class HevcReader implements StreamReader {
  /** Payloads of the video, sequence and picture parameter sets. */
  private readonly parameterSets: Uint8Array[] = [];
  private parameters: { sequence: SequenceParameters; picture: PictureParameters } | undefined;
  private slices: Slice[] = [];
  private areModesBlind = true;

  constructor(
    private readonly isOwn: boolean,
    private readonly lacking: Set<string>,
  ) {}

  kindOf(nal: Nal): ReturnType<StreamReader['kindOf']> {
    const type = this.standardType(nal);
    if (this.isOwn && (!PRIVATE_TYPES.has(type) || nal.header !== headerOf(typeOf(nal)))) return 'other';
    if (!isInBaseLayer(nal)) return 'other';
    if (type === NalType.idr || type === NalType.idrWithLeading) return 'slice';
    if (type >= NalType.videoParameters && type <= NalType.pictureParameters) return 'header';
    return type === NalType.suffixSei && nal.payload[0] === PICTURE_HASH_SEI && nal.payload[2] === 0
      ? 'checksum'
      : 'other';
  }

  endsPicture(nal: Nal): boolean {
    const kind = this.kindOf(nal);
    return kind === 'header' || (kind === 'slice' && nal.payload[0] >= 0x80);
  }

  take(nal: Nal): void {
    const kind = this.kindOf(nal);
    const type = this.standardType(nal);
    if (kind === 'slice') this.takeSlice(nal);
    else if (kind === 'header') this.takeParameters(type - NalType.videoParameters, nal.payload);
    else if (!isInBaseLayer(nal)) this.lacking.add('several layers');
    else if (type < NalType.videoParameters) this.lacking.add(nameOtherPicture(type, nal.payload) ?? '');
  }

  finishPicture(): PictureReading | undefined {
    const { slices, parameters, areModesBlind } = this;
    this.slices = [];
    if (slices.length === 0 || !parameters) return undefined;
    const { qp } = slices[0];
    if (slices.some((slice) => slice.qp !== qp)) {
      throw new StreamError('it is damaged, or uses what intralab lacks: QP changes within a picture');
    }
    if (slices.slice(1).some((slice) => !slice.filtersAcrossSlices)) {
      throw new StreamError('it is damaged, or uses what intralab lacks: loop filters that stop at slice edges');
    }
    const { format, codedWidth, codedHeight, trees, sao } = parameters.sequence;
    const { signHiding, transformSkip, deblocking } = parameters.picture;
    const { ctuSize, ...sizes } = trees;
    const codec = {
      partitioner: { use: 'quadtree', maxSize: ctuSize, ...sizes },
      signHiding,
      transformSkip,
      deblocking,
      sao,
    };
    return { format, codedWidth, codedHeight, ctuSize, qp, codec, slices, filters: { sao: slices }, areModesBlind };
  }

  digests({ payload }: Nal): Uint8Array {
    return payload.subarray(3, 2 + payload[1]);
  }

  private standardType(nal: Nal): number {
    return (this.isOwn ? STANDARD_TYPES.get(typeOf(nal)) : undefined) ?? typeOf(nal);
  }

  private takeParameters(index: number, payload: Uint8Array): void {
    this.parameterSets[index] ??= payload;
    if (!isSame(this.parameterSets[index], payload)) this.lacking.add('parameter sets that change');
  }

  private takeSlice(nal: Nal): void {
    if (this.lacking.size > 0) return;
    this.parameters ??= this.readParameters();
    if (!this.parameters) return;
    this.slices.push(readSlice(nal.payload, this.parameters.sequence, this.parameters.picture));
    this.areModesBlind = typeOf(nal) !== NalType.sightedIdr;
  }

  private readParameters(): HevcReader['parameters'] {
    const { parameterSets, lacking } = this;
    if (!parameterSets[0] || !parameterSets[1] || !parameterSets[2]) {
      throw new StreamError("the stream's header is missing or damaged: a picture comes before its parameter sets");
    }
    const sequence = readSequenceParameters(parameterSets[1], lacking);
    const picture = readPictureParameters(parameterSets[2], lacking);
    return sequence && picture && lacking.size === 0 ? { sequence, picture } : undefined;
  }
}

function isInBaseLayer({ header }: Nal): boolean {
  return (header & 0x81f8) === 0;
}
