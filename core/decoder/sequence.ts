import { type CodecConfig, codecPlugins, parseCodec } from '../codec/config.js';
import { createCodec } from '../codec/container.js';
import { type Description, packChecksum } from '../codec/stream/envelope.js';
import { cropPicture } from '../codec/stream/parameters.js';
import { InputError, StreamError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import type { Picture, VideoFormat } from '../picture/picture.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { PictureParameters, SequenceParameters } from './parameter-sets.js';
import { PictureDecoder } from './picture-decoder.js';
import type { Slice } from './slice-header.js';
import type { Trace, TraceLevel } from './tracer.js';

export interface DecodedPicture extends Partial<Trace> {
  readonly format: VideoFormat;
  /** The encoder's own choices, `effort`, `rdoq` and `ctusPerSlice`, are not in the stream and read as defaults. */
  readonly codec: CodecConfig;
  readonly qp: number;
  readonly picture: Picture;
  /** Counted from the stream's bytes; the first picture's include the parameter sets. */
  readonly bits: number;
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

/** The codec that a stream's headers describe, ready to decode its pictures. */
export class Sequence {
  private readonly format: VideoFormat;
  private readonly codec: CodecConfig;
  private readonly versions: Readonly<Record<string, string>>;
  private current: { qp: number; decoder: PictureDecoder; heap: Heap } | undefined;

  constructor(
    readonly sequence: SequenceParameters,
    readonly picture: PictureParameters,
    description: Description,
    private readonly registry: PluginRegistry,
  ) {
    const [width, height] = description.size ?? [sequence.format.width, sequence.format.height];
    if (![0, 1].includes(sequence.format.width - width) || ![0, 1].includes(sequence.format.height - height)) {
      throw new StreamError("the stream's header is damaged: it gives two picture sizes");
    }
    this.format = { ...sequence.format, width, height };
    this.versions = description.versions ?? {};
    const missing = Object.keys(this.versions).filter((name) => !registry.find(name));
    if (missing.length > 0) {
      const names = missing.map((name) => JSON.stringify(name)).join(' and ');
      throw new StreamError(`the stream needs the plugin ${names}, which is not built in: give its file with --plugin`);
    }
    const { signHiding, transformSkip, deblocking } = picture;
    const plugins = description.plugins ?? registry.anchor(sequence.trees);
    const raw = { ...plugins, signHiding, transformSkip, deblocking, sao: sequence.sao };
    this.codec = blamingTheStream(() => parseCodec(raw, registry));
  }

  decode(
    slices: readonly Slice[],
    checksum: Uint8Array | undefined,
    trace: TraceLevel | undefined,
  ): Omit<DecodedPicture, 'bits'> {
    const { format, codec } = this;
    const { qp } = slices[0];
    if (slices.some((slice) => slice.qp !== qp)) {
      throw new StreamError('it is damaged, or uses what intralab lacks: QP changes within a picture');
    }
    if (slices.slice(1).some((slice) => !slice.filtersAcrossSlices)) {
      throw new StreamError('it is damaged, or uses what intralab lacks: loop filters that stop at slice edges');
    }
    const { picture, ...traced } = this.decoderFor(qp).decode(slices, trace);
    if (checksum && Buffer.compare(checksum, packChecksum(picture, format.bitDepth)) !== 0) {
      throw new StreamError(`its checksum does not match: ${this.changedPlugins() ?? 'the stream is damaged'}`);
    }
    return { format, codec, qp, picture: cropPicture(picture, format), ...traced };
  }

  /** Lets the next codec have this one's memory. */
  close(): void {
    this.current?.heap.release();
    this.current = undefined;
  }

  private decoderFor(qp: number): PictureDecoder {
    if (this.current?.qp === qp) return this.current.decoder;
    this.close();
    const { format, codec, sequence } = this;
    const container = blamingTheStream(() => createCodec({ format, codec, qp }, this.registry, [PictureDecoder]));
    const decoder = container.resolve(PictureDecoder);
    const { width, height, ctuSize } = decoder.frame;
    if (width !== sequence.codedWidth || height !== sequence.codedHeight || ctuSize !== sequence.trees.ctuSize) {
      throw new StreamError(`its sizes are not those of partitioner "${codec.partitioner.use}"`);
    }
    this.current = { qp, decoder, heap: container.resolve(Heap) };
    return decoder;
  }

  /** How an outside plugin may be the cause of a mismatch. */
  private changedPlugins(): string | undefined {
    const outside = codecPlugins(this.codec).flatMap((name) => {
      const plugin = this.registry.find(name);
      if (!plugin || plugin.builtIn) return [];
      const isSame = plugin.definition.version === this.versions[name];
      return isSame ? `"${name}"` : `"${name}" (version ${this.versions[name]} then, ${plugin.definition.version} now)`;
    });
    if (outside.length === 0) return undefined;
    return `the stream is damaged, or plugin ${outside.join(' or ')} does not behave as it did when encoding`;
  }
}
