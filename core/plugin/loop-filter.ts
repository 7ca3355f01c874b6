import type { PlaneView } from './block.js';
import type { Coder, Counter } from './syntax.js';
import type { TransformBlock } from './transform.js';

/** A whole plane at the coded size. A plane has the same `origin` and `stride` in every picture and copy. */
export interface PicturePlane extends PlaneView {
  readonly width: number;
  readonly height: number;
  /** Luma positions shifted right by this are the plane's. */
  readonly shift: number;
  /** Where kernels find sample (0, 0). */
  readonly address: number;
}

/** A coding tree unit (CTU). */
export interface Ctu {
  /** In raster order. */
  readonly index: number;
  /** Its first luma sample. */
  readonly x: number;
  readonly y: number;
  /** The number of its slice, and whether it is the first there. */
  readonly slice: number;
  readonly startsSlice: boolean;
  /** The indices of its neighbours, where they are in its slice; else −1. */
  readonly left: number;
  readonly above: number;
}

export interface FilterPicture {
  /** The picture as the filters before this one left it. */
  readonly planes: readonly PicturePlane[];
  readonly ctus: readonly Ctu[];
  /** A plane as it is now, with its edges repeated 8 samples outwards. It lasts until the next call. */
  copy(plane: number): PicturePlane;
}

/** What the encoder gives a filter to choose its parameters by. */
export interface FilterSearch extends FilterPicture {
  /** The original. Past the visible edge its last column and row repeat. */
  readonly source: readonly PicturePlane[];
  /** By plane: the squared error that one bit is worth. */
  readonly lambdas: readonly number[];
  /** Price syntax with these. The first leaves the contexts as they are, and the second adapts them as coding would. */
  readonly looking: Counter;
  readonly adapting: Counter;
  /** Sets the contexts as at the start of a slice. */
  restart(): void;
}

/** What a filter signals: once for the picture, and for each coding tree unit by its index. */
export interface FilterParameters<ForPicture, ForCtu> {
  readonly picture: ForPicture;
  readonly ctus: readonly ForCtu[];
}

/** A filter of the whole reconstructed picture. Filters run in the order of the codec's list. */
export interface LoopFilter<ForPicture = unknown, ForCtu = unknown> {
  /** Filters `picture.planes` in place. */
  apply(picture: FilterPicture, parameters: FilterParameters<ForPicture, ForCtu>): void;

  /** Chooses the parameters, and changes no plane. A filter that signals nothing needs no search. */
  search?(search: FilterSearch): Partial<FilterParameters<ForPicture, ForCtu>>;

  /** Codes the picture's parameters, at the start of its first slice. When reading, `held` is undefined. */
  codePicture?(coder: Coder, held: ForPicture | undefined): ForPicture;

  /** Codes a unit's parameters, just before the unit. `parameters.ctus` has those of the earlier ones. */
  codeCtu?(coder: Coder, held: ForCtu | undefined, ctu: Ctu, parameters: FilterParameters<ForPicture, ForCtu>): ForCtu;

  /** Shown every transform block of a picture, in coding order, before `search` and `apply`. */
  visit?(block: TransformBlock): void;

  /** Changes the original in place before its blocks are coded, for a filter whose `apply` undoes that. */
  mapSource?(source: readonly PicturePlane[]): void;
}
