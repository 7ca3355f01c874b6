import { codecPlugins } from '../codec/config.js';
import { createCodec } from '../codec/container.js';
import { Frame } from '../codec/frame.js';
import { ModeSet } from '../codec/modes.js';
import { type CodecConfig, type CodecSetup, TOOLS, type Tools } from '../codec/setup.js';
import { type Description, EndMarker, packChecksum, packDescription } from '../codec/stream/envelope.js';
import { NalType, PRIVATE_TYPES, packNal } from '../codec/stream/nal.js';
import { cropPicture } from '../codec/stream/parameters.js';
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import { MAX_PICTURE_SIDE, type Picture, planeSizes, type VideoFormat } from '../picture/picture.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { Counters } from './bit-counter.js';
import { BlockCoder } from './block-coder.js';
import { PictureEncoder } from './picture-encoder.js';
import { Quantiser } from './quantiser.js';
import { SaoSearch } from './sao-search.js';
import { ChromaSearch } from './search/chroma-search.js';
import { LumaSearch } from './search/luma-search.js';
import { ModeMemory } from './search/mode-memory.js';
import { ModeScorer } from './search/mode-scorer.js';
import { Races } from './search/race.js';
import { RoughSearch } from './search/rough-search.js';
import { TreeSearch } from './search/tree-search.js';
import { Workspace } from './workspace.js';
import { pictureParameters, sequenceParameters, videoParameters } from './writing/headers.js';

const SERVICES = [
  Counters,
  Workspace,
  Quantiser,
  BlockCoder,
  Races,
  ModeMemory,
  ModeScorer,
  RoughSearch,
  LumaSearch,
  ChromaSearch,
  TreeSearch,
  SaoSearch,
  PictureEncoder,
];

export interface EncoderOptions {
  readonly codec: CodecConfig;
  readonly registry: PluginRegistry;
  readonly format: VideoFormat;
  readonly qp: number;
}

export interface StreamPiece {
  readonly bytes: Uint8Array;
  /** What counts as rate: all but the description, the checksums and the end marker. */
  readonly bits: number;
}

export interface EncodedPicture extends StreamPiece {
  readonly reconstruction: Picture;
  /** For the stream's end marker. */
  readonly checksum: Uint8Array;
}

function checkSetup({ qp, format }: CodecSetup): void {
  const isWhole = (value: number, least: number, most: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  if (!isWhole(qp, 0, 51)) throw new InputError(`QP ${qp} is not a whole number from 0 to 51`);
  if (!isWhole(format.width, 1, MAX_PICTURE_SIDE) || !isWhole(format.height, 1, MAX_PICTURE_SIDE)) {
    throw new InputError(`${format.width}×${format.height}: each side must be from 1 to ${MAX_PICTURE_SIDE}`);
  }
  if (![8, 10].includes(format.bitDepth) || !['400', '420', '444'].includes(format.chroma)) {
    throw new InputError("pictures are coded at 8 or 10 bits, with chroma '400', '420' or '444'");
  }
  if (!format.frameRate.every((term) => isWhole(term, 1, 2 ** 32 - 1))) {
    throw new InputError(
      `frame rate ${format.frameRate.join(':')}: both terms must be whole numbers from 1 to 2^32 − 1`,
    );
  }
}

function usedBits(samples: Uint16Array): number {
  let bits = 0;
  for (let i = 0; i < samples.length; i++) bits |= samples[i];
  return bits;
}

function checkPicture({ planes }: Picture, format: VideoFormat): void {
  const sizes = planeSizes(format);
  if (planes.length !== sizes.length)
    throw new InputError(`the picture has ${planes.length} planes, not ${sizes.length}`);
  for (const [index, { width, height, samples }] of planes.entries()) {
    if (width !== sizes[index].width || height !== sizes[index].height || samples.length !== width * height) {
      throw new InputError(`plane ${index} is not ${sizes[index].width}×${sizes[index].height}, as its format says`);
    }
    if (usedBits(samples) >> format.bitDepth !== 0) {
      throw new InputError(`plane ${index} has samples that do not fit ${format.bitDepth} bits`);
    }
  }
}

function describePlugins(codec: CodecConfig, registry: PluginRegistry): Description {
  const { predictors, padder, partitioner, referenceLines } = codec;
  return {
    plugins: { predictors, padder, partitioner, referenceLines },
    versions: Object.fromEntries(
      codecPlugins(codec).map((name) => [name, registry.find(name)?.definition.version ?? '']),
    ),
  };
}

/** The bytes that end a stream. */
export function streamEnd(marker: EndMarker): Uint8Array {
  return packNal(NalType.end, marker.payload(), false);
}

/**
 * A stream is `header`, then each picture's bytes, then `streamEnd`. Pictures depend on nothing before them, so
 * several encoders with the same options may share a clip.
 */
export class Encoder {
  readonly header: StreamPiece;
  /** Whether the stream conforms to H.265. */
  readonly isHevc: boolean;
  private readonly format: VideoFormat;
  private readonly heap: Heap;
  private pictures: PictureEncoder | undefined;

  constructor({ codec, registry, format, qp }: EncoderOptions) {
    const setup = { codec, format, qp };
    checkSetup(setup);
    const container = createCodec(setup, registry, SERVICES);
    this.format = format;
    this.heap = container.resolve(Heap);
    this.pictures = container.resolve(PictureEncoder);
    this.isHevc = container.resolve(ModeSet).isHevc;

    const frame = container.resolve(Frame);
    const sets = [
      videoParameters(format, frame),
      sequenceParameters(setup, frame, container.resolve<Tools>(TOOLS).partitioner),
      pictureParameters(setup),
    ];
    const isOdd = format.chroma === '420' && (format.width | format.height) & 1;
    const description: Description = {
      ...(isOdd ? { size: [format.width, format.height] } : {}),
      ...(this.isHevc ? {} : describePlugins(codec, registry)),
    };
    const counted = Buffer.concat(sets.map((payload, i) => this.pack(NalType.videoParameters + i, payload, true)));
    const described = packNal(NalType.description, packDescription(description, sets), true);
    this.header = { bytes: Buffer.concat([described, counted]), bits: 8 * counted.length };
  }

  encode(picture: Picture): EncodedPicture {
    if (!this.pictures) throw new Error('the encoder is closed');
    checkPicture(picture, this.format);
    const { slices, reconstruction } = this.pictures.encode(picture);
    const counted = Buffer.concat(slices.map((payload, index) => this.pack(NalType.idr, payload, index === 0)));
    const checksum = packChecksum(reconstruction, this.format.bitDepth);
    return {
      bytes: Buffer.concat([counted, this.pack(NalType.suffixSei, checksum, false)]),
      bits: 8 * counted.length,
      reconstruction: cropPicture(reconstruction, this.format),
      checksum,
    };
  }

  /** Optional: after the last picture, lets the next codec have this one's memory. */
  close(): void {
    if (this.pictures) this.heap.release();
    this.pictures = undefined;
  }

  /** The whole stream of these pictures. */
  stream(pictures: readonly EncodedPicture[]): Buffer {
    const end = new EndMarker();
    for (const { checksum } of pictures) end.add(checksum);
    return Buffer.concat([this.header.bytes, ...pictures.map(({ bytes }) => bytes), streamEnd(end)]);
  }

  private pack(type: number, payload: Uint8Array, longStartCode: boolean): Uint8Array {
    return packNal(this.isHevc ? type : (PRIVATE_TYPES.get(type) as number), payload, longStartCode);
  }
}
