import { type CodecConfig, codecPlugins, parseCodec } from '../codec/config.js';
import { createCodec } from '../codec/container.js';
import { cropPicture } from '../codec/stream/crop.js';
import { type Description, planeDigests } from '../codec/stream/envelope.js';
import { InputError, StreamError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import { MAX_PICTURE_SIDE, type Picture, type VideoFormat } from '../picture/picture.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { PictureReading } from '../plugin/stream.js';
import { BlockTools } from './block-tools.js';
import { CabacReader } from './cabac-reader.js';
import { PictureDecoder } from './picture-decoder.js';
import { type Trace, type TraceLevel, Tracer } from './tracer.js';

const SERVICES = [CabacReader, BlockTools, Tracer, PictureDecoder];

export interface DecodedPicture extends Partial<Trace> {
  readonly format: VideoFormat;
  /** The encoder's own choices, `effort`, `rdoq` and `ctusPerSlice`, are not in the stream and read as defaults. */
  readonly codec: CodecConfig;
  /** Whether the stream keeps to its base's standard, and so names no plugins. */
  readonly conforms: boolean;
  readonly qp: number;
  readonly picture: Picture;
  /** Counted from the stream's bytes; the first picture's include the parameter sets. */
  readonly bits: number;
}

/** A codec that is ready to decode, and all that it was made from, as text. */
interface OpenCodec {
  readonly key: string;
  readonly format: VideoFormat;
  readonly codec: CodecConfig;
  readonly decoder: PictureDecoder;
  readonly heap: Heap;
}

function blamingTheStream<T>(build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof InputError
      ? new StreamError(`the stream's codec: ${error.message}`, { cause: error })
      : error;
  }
}

/** Decodes a stream's pictures, each with the codec that its headers and the stream's description call for. */
export class Sequence {
  private readonly versions: Readonly<Record<string, string>>;
  private current: OpenCodec | undefined;

  constructor(
    private readonly base: string,
    private readonly description: Description,
    private readonly registry: PluginRegistry,
  ) {
    this.versions = description.versions ?? {};
    const missing = Object.keys(this.versions).filter((name) => !registry.find(name));
    if (missing.length > 0) {
      const names = missing.map((name) => JSON.stringify(name)).join(' and ');
      throw new StreamError(`the stream needs the plugin ${names}, which is not built in: give its file with --plugin`);
    }
  }

  decode(
    reading: PictureReading,
    digests: Uint8Array | undefined,
    trace: TraceLevel | undefined,
  ): Omit<DecodedPicture, 'bits'> {
    const { format, codec, decoder } = this.codecFor(reading);
    const { picture, ...traced } = decoder.decode(reading, trace);
    if (digests && Buffer.compare(digests, Buffer.concat(planeDigests(picture, format.bitDepth))) !== 0) {
      throw new StreamError(`its checksum does not match: ${this.changedPlugins(codec) ?? 'the stream is damaged'}`);
    }
    const visible = cropPicture(picture, format, reading.cropLeft, reading.cropTop);
    return { format, codec, conforms: !this.description.plugins, qp: reading.qp, picture: visible, ...traced };
  }

  /** Lets the next codec have this one's memory. */
  close(): void {
    this.current?.heap.release();
    this.current = undefined;
  }

  private codecFor(reading: PictureReading): OpenCodec {
    const { qp, codedWidth, codedHeight } = reading;
    const key = JSON.stringify([reading.format, qp, codedWidth, codedHeight, reading.ctuSize, reading.codec]);
    if (this.current?.key === key) return this.current;
    this.close();
    if (Math.max(codedWidth, codedHeight) > MAX_PICTURE_SIDE) {
      throw new StreamError(`it is ${codedWidth}×${codedHeight}, past the limit of ${MAX_PICTURE_SIDE} a side`);
    }
    const format = this.visibleFormat(reading.format);
    const raw = { base: this.base, ...reading.codec, ...this.description.plugins };
    const codec = blamingTheStream(() => parseCodec(raw, this.registry));
    const { weights = {} } = this.description;
    const setup = { format, codec, qp, weights, codedSize: { width: codedWidth, height: codedHeight } };
    const container = blamingTheStream(() => createCodec(setup, this.registry, SERVICES));
    const decoder = container.resolve(PictureDecoder);
    const { width, height, ctuSize } = decoder.frame;
    if (width !== codedWidth || height !== codedHeight || ctuSize !== reading.ctuSize) {
      throw new StreamError(`its sizes are not those of partitioner "${codec.partitioner.use}"`);
    }
    this.current = { key, format, codec, decoder, heap: container.resolve(Heap) };
    return this.current;
  }

  private visibleFormat(format: VideoFormat): VideoFormat {
    const [width, height] = this.description.size ?? [format.width, format.height];
    if (![0, 1].includes(format.width - width) || ![0, 1].includes(format.height - height)) {
      throw new StreamError("the stream's header is damaged: it gives two picture sizes");
    }
    return { ...format, width, height };
  }

  /** How an outside plugin may be the cause of a mismatch. */
  private changedPlugins(codec: CodecConfig): string | undefined {
    const outside = codecPlugins(codec).flatMap((name) => {
      const plugin = this.registry.find(name);
      if (!plugin || plugin.builtIn) return [];
      const isSame = plugin.definition.version === this.versions[name];
      return isSame ? `"${name}"` : `"${name}" (version ${this.versions[name]} then, ${plugin.definition.version} now)`;
    });
    if (outside.length === 0) return undefined;
    return `the stream is damaged, or plugin ${outside.join(' or ')} does not behave as it did when encoding`;
  }
}
