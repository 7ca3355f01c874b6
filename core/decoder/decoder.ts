import { EndMarker, isDescription, unpackDescription } from '../codec/stream/envelope.js';
import { type FramedNal, readNals } from '../codec/stream/nal.js';
import { StreamError } from '../errors.js';
import type { BaseDefinition } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import type { Nal, StreamReader } from '../plugin/stream.js';
import { noBits, withRate } from './rate.js';
import { type DecodedPicture, Sequence } from './sequence.js';
import type { TraceLevel } from './tracer.js';

export type { DecodedPicture };

export interface DecodeOptions {
  /** Sum up each picture's `usage`, or list its `blocks` too. */
  readonly trace?: TraceLevel;
  /** False ignores the pictures' checksums, to let a mismatch be looked into. */
  readonly verify?: boolean;
}

/**
 * Follows a stream unit by unit. One of ours starts with a description, and is then held to exactly what the encoder
 * writes. Any other is taken as a plain stream of the base that recognises it.
 */
class StreamFollower {
  private readonly base: BaseDefinition;
  private readonly description: Uint8Array | undefined;
  private readonly reader: StreamReader;
  /** The stream's parameter sets. Those of a stream of ours wait until its description has vouched for them. */
  private readonly headers: Nal[] = [];
  private sequence: Sequence | undefined;
  private hasSlices = false;
  /** Of the picture in hand, by the kind of unit. */
  private bits = noBits();
  private pictureCount = 0;
  private readonly expectedEnd = new EndMarker();
  private hasEnded = false;
  /** Once something is lacking, the rest of the stream is only searched for more to name. */
  private readonly lacking = new Set<string>();

  constructor(
    private readonly first: FramedNal,
    private readonly registry: PluginRegistry,
    private readonly options: DecodeOptions,
  ) {
    const bases = registry.bases();
    const own = isDescription(first.payload) && bases.find(({ stream }) => stream.descriptionHeader === first.header);
    this.base = own || (bases.find(({ stream }) => stream.recognises(first.header)) ?? registry.base());
    this.description = own ? first.payload : undefined;
    this.reader = this.base.stream.createReader(this.description !== undefined, this.lacking);
  }

  *take(nal: FramedNal): Generator<DecodedPicture> {
    const { reader, description } = this;
    if (description && nal === this.first) return;
    if (this.hasEnded) throw new StreamError('there is more data after the end of the stream');
    const { endHeader, formerEndHeader } = this.base.stream;
    if (nal.header === endHeader || nal.header === formerEndHeader) return this.end(nal);
    const kind = reader.kindOf(nal);
    if (description && kind === 'other') {
      throw new StreamError(`the stream is damaged after picture ${this.pictureCount}: unexpected NAL unit`);
    }
    if (kind === 'checksum') return yield* this.finishPicture(nal);
    if (this.hasSlices && reader.endsPicture(nal)) yield* this.finishPicture(undefined);
    if (kind !== 'other') this.bits[kind] += 8 * nal.size;
    if (kind === 'header' && description && !this.sequence) return void this.headers.push(nal);
    if (kind === 'parameters' || kind === 'slice') this.sequence ??= this.openSequence();
    this.hasSlices ||= kind === 'slice';
    reader.take(nal);
  }

  *finish(): Generator<DecodedPicture> {
    if (this.description && !this.hasEnded) {
      throw new StreamError(`the stream is cut short after ${this.pictureCount} whole picture(s)`);
    }
    yield* this.finishPicture(undefined);
    if (this.lacking.size > 0) {
      const names = [...this.lacking].filter(Boolean).sort();
      throw new StreamError(`the stream uses what intralab lacks: ${names.join('; ')}`);
    }
    if (this.pictureCount === 0) throw new StreamError('the stream holds no picture');
    this.sequence?.close();
  }

  private end({ payload }: Nal): void {
    if (!this.description) throw new StreamError("the stream's header is missing or damaged");
    if (this.hasSlices || Buffer.compare(payload, this.expectedEnd.payload()) !== 0) {
      throw new StreamError(
        `the stream is damaged: its end does not match the ${this.pictureCount} picture(s) found, or their order`,
      );
    }
    this.hasEnded = true;
  }

  private openSequence(): Sequence {
    const payloads = this.headers.map(({ payload }) => payload);
    const description = this.description ? unpackDescription(this.description, payloads) : {};
    for (const nal of this.headers) this.reader.take(nal);
    return new Sequence(this.base.name, description, this.registry);
  }

  private *finishPicture(checksum: Nal | undefined): Generator<DecodedPicture> {
    const { bits, options, reader } = this;
    if (!this.hasSlices) return;
    this.hasSlices = false;
    this.bits = noBits();
    let decoded: DecodedPicture;
    try {
      const reading = reader.finishPicture();
      if (!reading || this.lacking.size > 0) return;
      if (this.description && !checksum) throw new StreamError('its checksum is missing');
      const digests = checksum && options.verify !== false ? reader.digests(checksum) : undefined;
      decoded = withRate((this.sequence as Sequence).decode(reading, digests, options.trace), bits);
    } catch (error) {
      throw error instanceof StreamError
        ? new StreamError(`picture ${this.pictureCount + 1}: ${error.message}`)
        : error;
    }
    this.pictureCount++;
    if (checksum) this.expectedEnd.add(checksum.payload);
    yield decoded;
  }
}

/** Decodes a stream picture by picture. It never loads a plugin: outside ones must be in the registry. */
export async function* decodeStream(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  registry: PluginRegistry,
  options: DecodeOptions = {},
): AsyncGenerator<DecodedPicture> {
  let follower: StreamFollower | undefined;
  for await (const nal of readNals(chunks)) {
    follower ??= new StreamFollower(nal, registry, options);
    yield* follower.take(nal);
  }
  if (follower) yield* follower.finish();
}
