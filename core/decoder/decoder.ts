import { EndMarker, isChecksum, isDescription, unpackDescription } from '../codec/stream/envelope.js';
import { type Nal, NalType, PRIVATE_TYPES, readNals } from '../codec/stream/nal.js';
import { StreamError } from '../errors.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { readPictureParameters, readSequenceParameters } from './parameter-sets.js';
import { type DecodedPicture, Sequence } from './sequence.js';
import { nameOtherPicture, readSlice, type Slice } from './slice-header.js';
import type { TraceLevel } from './tracer.js';

export type { DecodedPicture };

export interface DecodeOptions {
  /** Sum up each picture's `usage`, or list its `blocks` too. */
  readonly trace?: TraceLevel;
  /** False ignores the pictures' checksums, to let a mismatch be looked into. */
  readonly verify?: boolean;
}

const STANDARD_TYPES = new Map([...PRIVATE_TYPES].map(([standard, unspecified]) => [unspecified, standard]));
const OWN_TYPES: readonly number[] = [...PRIVATE_TYPES.keys()];

/**
 * Follows a stream unit by unit. One of ours starts with a description, and is then held to exactly what the encoder
 * writes. Any other is taken as plain HEVC.
 */
class StreamReader {
  private description: Uint8Array | undefined;
  private unitCount = 0;
  /** Payloads of the video, sequence and picture parameter sets. */
  private readonly parameterSets: Uint8Array[] = [];
  private sequence: Sequence | undefined;
  private slices: Slice[] = [];
  private bits = 0;
  private pictureCount = 0;
  private readonly expectedEnd = new EndMarker();
  private hasEnded = false;
  /** Once something is lacking, the rest of the stream is only searched for more to name. */
  private readonly lacking = new Set<string>();

  constructor(
    private readonly registry: PluginRegistry,
    private readonly options: DecodeOptions,
  ) {}

  *take(nal: Nal): Generator<DecodedPicture> {
    if (this.unitCount++ === 0 && nal.type === NalType.description && isDescription(nal.payload)) {
      this.description = nal.payload;
      return;
    }
    if (this.hasEnded) throw new StreamError('there is more data after the end of the stream');
    if (nal.type === NalType.end) return this.end(nal);
    const type = this.description ? (STANDARD_TYPES.get(nal.type) ?? nal.type) : nal.type;
    if (this.description && (!OWN_TYPES.includes(type) || nal.flags !== 1)) {
      throw new StreamError(`the stream is damaged after picture ${this.pictureCount}: unexpected NAL unit`);
    }
    if (nal.flags >> 3 !== 0) this.lacking.add('several layers');
    else if (type === NalType.idr || type === NalType.idrWithLeading) yield* this.takeSlice(nal);
    else if (type < NalType.videoParameters) this.lacking.add(nameOtherPicture(nal) ?? '');
    else if (type <= NalType.pictureParameters) this.takeParameters(type - NalType.videoParameters, nal);
    else if (type === NalType.suffixSei && isChecksum(nal.payload)) yield* this.finishPicture(nal.payload);
  }

  *finish(): Generator<DecodedPicture> {
    if (this.description && !this.hasEnded) {
      throw new StreamError(`the stream is cut short after ${this.pictureCount} whole picture(s)`);
    }
    if (this.lacking.size > 0) {
      throw new StreamError(
        `the stream uses what intralab lacks: ${[...this.lacking].filter(Boolean).sort().join('; ')}`,
      );
    }
    yield* this.finishPicture(undefined);
    if (this.pictureCount === 0) throw new StreamError('the stream holds no picture');
    this.sequence?.close();
  }

  private end({ payload }: Nal): void {
    if (!this.description) throw new StreamError("the stream's header is missing or damaged");
    if (this.slices.length > 0 || Buffer.compare(payload, this.expectedEnd.payload()) !== 0) {
      throw new StreamError(
        `the stream is damaged: its end does not match the ${this.pictureCount} picture(s) found, or their order`,
      );
    }
    this.hasEnded = true;
  }

  private takeParameters(index: number, { payload, size }: Nal): void {
    const earlier = this.parameterSets[index];
    if (earlier && Buffer.compare(earlier, payload) !== 0) this.lacking.add('parameter sets that change');
    this.parameterSets[index] ??= payload;
    this.bits += 8 * size;
  }

  private *takeSlice({ payload, size }: Nal): Generator<DecodedPicture> {
    if (this.lacking.size > 0) return;
    this.sequence ??= this.openSequence();
    if (!this.sequence) return;
    const slice = readSlice(payload, this.sequence.sequence, this.sequence.picture);
    if (slice.start === 0) yield* this.finishPicture(undefined);
    this.slices.push(slice);
    this.bits += 8 * size;
  }

  private openSequence(): Sequence | undefined {
    const { parameterSets, lacking } = this;
    if (!parameterSets[0] || !parameterSets[1] || !parameterSets[2]) {
      throw new StreamError("the stream's header is missing or damaged: a picture comes before its parameter sets");
    }
    const description = this.description ? unpackDescription(this.description, parameterSets) : {};
    const sequence = readSequenceParameters(parameterSets[1], lacking);
    const picture = readPictureParameters(parameterSets[2], lacking);
    return sequence && picture && lacking.size === 0
      ? new Sequence(sequence, picture, description, this.registry)
      : undefined;
  }

  private *finishPicture(checksum: Uint8Array | undefined): Generator<DecodedPicture> {
    const { slices, bits, options } = this;
    if (slices.length === 0 || this.lacking.size > 0) return;
    this.slices = [];
    this.bits = 0;
    this.pictureCount++;
    if (checksum) this.expectedEnd.add(checksum);
    let decoded: DecodedPicture;
    try {
      if (this.description && !checksum) throw new StreamError('its checksum is missing');
      const wanted = options.verify === false ? undefined : checksum;
      decoded = { ...(this.sequence as Sequence).decode(slices, wanted, options.trace), bits };
    } catch (error) {
      throw error instanceof StreamError ? new StreamError(`picture ${this.pictureCount}: ${error.message}`) : error;
    }
    yield decoded;
  }
}

/** Decodes a stream picture by picture. It never loads a plugin: outside ones must be in the registry. */
export async function* decodeStream(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  registry: PluginRegistry,
  options: DecodeOptions = {},
): AsyncGenerator<DecodedPicture> {
  const reader = new StreamReader(registry, options);
  for await (const nal of readNals(chunks)) yield* reader.take(nal);
  yield* reader.finish();
}
