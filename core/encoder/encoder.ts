import type { DependencyContainer } from 'tsyringe';
import { codecPlugins, type PluginChoice } from '../codec/config.js';
import { createCodec } from '../codec/container.js';
import { decoderOptions } from '../codec/encoder-only.js';
import { type CodecConfig, type CodecSetup, TOOLS, type Tools } from '../codec/setup.js';
import { cropPicture } from '../codec/stream/crop.js';
import { type Description, EndMarker, packDescription, planeDigests } from '../codec/stream/envelope.js';
import { packNal } from '../codec/stream/nal.js';
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import { MAX_PICTURE_SIDE, type Picture, planeSizes, type VideoFormat } from '../picture/picture.js';
import type { Layout } from '../plugin/base.js';
import type { BaseDefinition } from '../plugin/definition.js';
import { kindInfo, PLUGIN_KINDS } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { DECODER_SETTINGS } from '../plugin/settings.js';
import type { StreamWriter } from '../plugin/stream.js';
import { LAYOUT } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { BlockCoder } from './block-coder.js';
import { Lambdas } from './lambda.js';
import { PairCoder } from './pair-coder.js';
import { PictureEncoder } from './picture-encoder.js';
import { ChromaSearch } from './search/chroma-search.js';
import { LumaSearch } from './search/luma-search.js';
import { ModeMemory } from './search/mode-memory.js';
import { ModePrices } from './search/mode-prices.js';
import { ModeScorer } from './search/mode-scorer.js';
import { Proposals } from './search/proposals.js';
import { Races } from './search/race.js';
import { RoughSearch } from './search/rough-search.js';
import { SkipSearch } from './search/skip-search.js';
import { StripSearch } from './search/strip-search.js';
import { TransformSearch } from './search/transform-search.js';
import { TransformTreeSearch } from './search/transform-tree-search.js';
import { UnitTreeSearch } from './search/unit-tree-search.js';
import { Watch, type Watcher } from './watch.js';
import { Workspace } from './workspace.js';

const SERVICES = [
  Counters,
  Lambdas,
  Workspace,
  Watch,
  BlockCoder,
  PairCoder,
  Races,
  ModeMemory,
  ModePrices,
  ModeScorer,
  Proposals,
  RoughSearch,
  TransformSearch,
  SkipSearch,
  StripSearch,
  LumaSearch,
  ChromaSearch,
  TransformTreeSearch,
  UnitTreeSearch,
  PictureEncoder,
];

export interface EncoderOptions {
  readonly codec: CodecConfig;
  readonly registry: PluginRegistry;
  readonly format: VideoFormat;
  readonly qp: number;
  /** Makes a watcher from the encoder's services. */
  readonly watch?: (services: DependencyContainer) => Watcher;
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

function checkSetup({ qp, format }: CodecSetup, { maxQp }: BaseDefinition): void {
  const isWhole = (value: number, least: number, most: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  if (!isWhole(qp, 0, maxQp)) throw new InputError(`QP ${qp} is not a whole number from 0 to ${maxQp}`);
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
  const plugins = PLUGIN_KINDS.map((kind) => {
    const { key } = kindInfo(kind);
    const chosen = codec[key as keyof CodecConfig] as PluginChoice | PluginChoice[];
    const describe = (choice: PluginChoice) =>
      decoderOptions(choice, registry.get(kind, choice.use).definition.options);
    return [key, Array.isArray(chosen) ? chosen.map(describe) : describe(chosen)];
  });
  return {
    plugins: Object.fromEntries([...plugins, ...DECODER_SETTINGS.map((key) => [key, codec[key]])]),
    versions: Object.fromEntries(
      codecPlugins(codec).map((name) => [name, registry.find(name)?.definition.version ?? '']),
    ),
  };
}

/**
 * A stream is `header`, then each picture's bytes, then `end`. Pictures depend on nothing before them, so
 * several encoders with the same options may share a clip.
 */
export class Encoder {
  readonly header: StreamPiece;
  /** Whether the stream keeps to its base's standard. */
  readonly conforms: boolean;
  private readonly format: VideoFormat;
  private readonly heap: Heap;
  private readonly writer: StreamWriter;
  private readonly endHeader: number;
  private pictures: PictureEncoder | undefined;

  constructor({ codec, registry, format, qp, watch }: EncoderOptions) {
    const setup = { codec, format, qp };
    const standard = registry.base(codec.base.use);
    checkSetup(setup, standard);
    const container = createCodec(setup, registry, SERVICES);
    const { base, partitioner, plugins, weights } = container.resolve<Tools>(TOOLS);
    container.resolve(Watch).watcher = watch?.(container);
    this.format = format;
    this.heap = container.resolve(Heap);
    this.pictures = container.resolve(PictureEncoder);
    this.writer = base.createWriter({ format, layout: container.resolve<Layout>(LAYOUT), partitioner, plugins });
    this.conforms = this.writer.conforms;
    this.endHeader = standard.stream.endHeader;

    const { headers } = this.writer;
    const isOdd = format.chroma === '420' && (format.width | format.height) & 1;
    const description: Description = {
      ...(isOdd ? { size: [format.width, format.height] } : {}),
      ...(this.conforms ? {} : describePlugins(codec, registry)),
      ...(Object.keys(weights).length > 0 ? { weights } : {}),
    };
    const counted = Buffer.concat(headers.map((nal) => packNal(nal, true)));
    const payload = packDescription(
      description,
      headers.map(({ payload }) => payload),
    );
    const described = packNal({ header: standard.stream.descriptionHeader, payload }, true);
    this.header = { bytes: Buffer.concat([described, counted]), bits: 8 * counted.length };
  }

  encode(picture: Picture): EncodedPicture {
    if (!this.pictures) throw new Error('the encoder is closed');
    checkPicture(picture, this.format);
    const { writer } = this;
    const { reconstruction, ...data } = this.pictures.encode(picture, writer.hasSliceEnds);
    const counted = Buffer.concat(writer.picture(data).map((nal, index) => packNal(nal, index === 0)));
    const checksum = writer.checksum(planeDigests(reconstruction, this.format.bitDepth));
    return {
      bytes: Buffer.concat([counted, packNal(checksum, false)]),
      bits: 8 * counted.length,
      reconstruction: cropPicture(reconstruction, this.format),
      checksum: checksum.payload,
    };
  }

  /** The bytes that end a stream. */
  end(marker: EndMarker): Uint8Array {
    return packNal({ header: this.endHeader, payload: marker.payload() }, false);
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
    return Buffer.concat([this.header.bytes, ...pictures.map(({ bytes }) => bytes), this.end(end)]);
  }
}
