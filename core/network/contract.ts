// Trained networks, as plugins see them.

/** A vector has a height and a width of 1. */
export interface Shape {
  readonly channels: number;
  readonly height: number;
  readonly width: number;
}

/** Channel `c` at (`x`, `y`) is `values[(y * width + x) * step + c]`. For a vector, that is `values[c]`. */
export interface Tensor extends Shape {
  /** The number of channels, rounded up to a multiple of 8. The values in between do not matter. */
  readonly step: number;
  readonly values: Int16Array;
  /** Where kernels find it. */
  readonly address: number;
}

/** A model with its buffers. Fill the inputs, call `run`, and read the output. */
export interface Network {
  /** In the order of the ONNX file. They keep their values from one run to the next. */
  readonly inputs: readonly Tensor[];
  readonly output: Tensor;
  run(): void;
}

/** Another size for all inputs than the one that they were exported with. Only convolutions can take one. */
export interface InputSize {
  readonly width: number;
  readonly height: number;
}

export interface NetworkOptions {
  /** Bits after the point, from 0 to 14: an input of `1 << inputBits` is what the float model saw as 1.0. */
  readonly inputBits: number;
  /** The same for the output. A value that does not fit 16 bits is clipped. */
  readonly outputBits: number;
  readonly size?: InputSize;
}

/** A file from `intralab model import`. */
export interface Model {
  readonly inputs: readonly (Shape & { readonly name: string })[];
  readonly output: Shape;
  /** How many input positions an output's convolutions read to each side of it. */
  readonly reach: number;
  /** Whether a network of this size would have room in the codec's memory. */
  fits(size: InputSize): boolean;
  /** It allocates for good, so call it in `create`. The networks of one model share its weights. */
  createNetwork(options: NetworkOptions): Network;
}

/**
 * Loads `.model` files; only in `create`. Give a URL for a file beside the plugin, or a path from its options. A path is
 * looked for from the experiment's folder, and then from the working folder.
 */
export interface Models {
  /** For a model that decides decoded samples. The stream records its digest, and is refused with any other. */
  load(file: URL | string): Model;
  /** For a model that only guides the search. A decoder gets undefined, and needs no file. */
  loadForSearch(file: URL | string): Model | undefined;
}

/** An array of numbers, with its last dimension running fastest. */
export interface DumpArray {
  readonly shape: readonly number[];
  readonly values: ArrayLike<number>;
}

/** An NPZ file, such as `intralab dump` writes. */
export interface Dump {
  readonly names: readonly string[];
  shapeOf(name: string): Promise<readonly number[]>;
  /** Reads an array whole, or only some rows of it, which are given in rising order. */
  read(name: string, rows?: readonly number[]): Promise<DumpArray>;
}

/** For each input of a network, its values as the float model takes them: channel by channel, and row by row. */
export type Example = readonly ArrayLike<number>[];
