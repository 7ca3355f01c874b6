// What a palette block signals, and the colours that it hands on (H.266 8.4.5.3).

/** A colour holds plane p's sample at bit 10p. */
export const sampleOf = (colour: number, plane: number): number => (colour >> (10 * plane)) & 1023;
export const inPlane = (sample: number, plane: number): number => sample << (10 * plane);

/** The samples that one palette covers, and the colours that earlier ones left. */
export interface Patch {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Luma, the two of chroma, or all three. */
  readonly planes: readonly number[];
  /** The predictor palette: the colours of earlier blocks, the latest first. */
  readonly known: readonly number[];
}

/** The most colours of a palette. About twice as many are remembered. */
export const capacityOf = ({ planes }: Patch): number => (planes.length === 3 ? 31 : 15);

/** The scan runs along every other line backwards. This is the position beside another, on the line before. */
export const positionAbove = (position: number, length: number): number => (position ^ (length - 1)) - length;

export class PaletteBlock {
  /** The places of the known colours that it takes over, rising. Its colours are those, and then its new ones. */
  reused: number[] = [];
  colours: number[] = [];
  /** The index after the last colour is the escape: the sample is quantised by itself. */
  hasEscapes = false;
  /** Whether the scan's lines are columns. */
  isTransposed = false;
  /** By scan position: the index, and whether that is part of a run that copies the line before. */
  readonly indices: Uint8Array;
  readonly copiesAbove: Uint8Array;
  /** The levels of escapes: plane p's at 3 × position + p. */
  readonly escapes = new Map<number, number>();
  private handedOn: readonly number[] | undefined = undefined;

  constructor(readonly patch: Patch) {
    this.indices = new Uint8Array(patch.width * patch.height);
    this.copiesAbove = new Uint8Array(this.indices.length);
  }

  get lineLength(): number {
    return this.isTransposed ? this.patch.height : this.patch.width;
  }

  /** Of a sample, counted from the patch's first. */
  positionOf(x: number, y: number): number {
    const { lineLength } = this;
    const line = this.isTransposed ? x : y;
    return line * lineLength + ((this.isTransposed ? y : x) ^ (line & 1 ? lineLength - 1 : 0));
  }

  /** What the next block knows: these colours, and then the older ones that were not used. */
  get known(): readonly number[] {
    const { patch, reused, colours } = this;
    this.handedOn ??= [...colours, ...patch.known.filter((_, place) => !reused.includes(place))].slice(
      0,
      2 * capacityOf(patch) + 1,
    );
    return this.handedOn;
  }

  /** For traces and the inspector. */
  toJSON() {
    const { planes } = this.patch;
    return {
      colours: this.colours.map((colour) => planes.map((plane) => sampleOf(colour, plane))),
      reused: this.reused.length,
      escapes: this.escapes.size / planes.length,
      transposed: this.isTransposed,
    };
  }
}
