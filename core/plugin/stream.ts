// A base's side of a stream. The codec does the Annex B framing, counts the rate, and adds its description and end marker.
import type { VideoFormat } from '../picture/picture.js';

export interface Nal {
  /** The two bytes after the start code, the first one high. */
  readonly header: number;
  /** Without emulation prevention bytes. It never ends in a zero byte. */
  readonly payload: Uint8Array;
}

export interface SliceData {
  /** The index of its first coding tree unit. */
  readonly start: number;
  /** The index after its last, where the header says so. Otherwise each unit ends with a bin that says if more follow. */
  readonly end?: number;
  /** The arithmetic code, with its stop bit. */
  readonly data: Uint8Array;
}

export interface PictureData {
  readonly slices: readonly SliceData[];
  /** By filter, for those in `StreamFormat.carriedFilters`: its parameters for the picture. */
  readonly filters: Readonly<Record<string, unknown>>;
  /** See `UnitSteps.areModesBlind`. A base whose order depends on it must record it, at no cost in rate. */
  readonly areModesBlind: boolean;
}

export interface StreamWriter {
  /** Whether the stream keeps to the standard, so that it decodes without a description of its plugins. */
  readonly conforms: boolean;
  /** Whether slice headers say where the slice ends. */
  readonly hasSliceEnds: boolean;
  /** The parameter sets that open the stream. */
  readonly headers: readonly Nal[];
  /** A picture's units: its slices, and anything of its own before them. */
  picture(picture: PictureData): Nal[];
  /** The unit after a picture that holds the MD5 of each of its planes. */
  checksum(digests: readonly Uint8Array[]): Nal;
}

/** What the headers say of a picture. */
export interface PictureReading extends PictureData {
  /** With the visible size. */
  readonly format: VideoFormat;
  readonly codedWidth: number;
  readonly codedHeight: number;
  /** The first visible luma sample; by default 0, 0. */
  readonly cropLeft?: number;
  readonly cropTop?: number;
  readonly ctuSize: number;
  readonly qp: number;
  /** The codec keys that decode it. A stream's description overrides them. */
  readonly codec: Readonly<Record<string, unknown>>;
}

/** Follows one stream. It throws a `StreamError` for damage. */
export interface StreamReader {
  /**
   * What a unit is. `header` units are the parameter sets of the whole stream, and `parameters` belong to the pictures
   * that follow. Both count as rate, as slices do. A stream of our own must have nothing `other`.
   */
  kindOf(nal: Nal): 'header' | 'parameters' | 'slice' | 'checksum' | 'other';
  /** Whether a unit that is not a checksum comes after the last slice of the picture in hand. */
  endsPicture(nal: Nal): boolean;
  /** Takes any unit but a checksum. */
  take(nal: Nal): void;
  /** The picture whose slices were taken since the last call, if there were any. */
  finishPicture(): PictureReading | undefined;
  /** The MD5s of the planes in a checksum unit, one after the other. */
  digests(nal: Nal): Uint8Array;
}

export interface StreamFormat {
  /** The headers of the description and of the end marker: types that the standard's decoders skip. */
  readonly descriptionHeader: number;
  readonly endHeader: number;
  /** An end marker's header that is still read, but no longer written. */
  readonly formerEndHeader?: number;
  /** The built-in loop filters whose parameters for a picture go into the base's headers, not through `codePicture`. */
  readonly carriedFilters: readonly string[];
  /** Whether another encoder's stream that starts with such a unit is of this standard. */
  recognises(header: number): boolean;
  /** The reader adds to `lacking` the name of each feature that it cannot decode, and goes on as far as it can. */
  createReader(isOwn: boolean, lacking: Set<string>): StreamReader;
}
