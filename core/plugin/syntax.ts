/**
 * Where bins go to or come from: the stream's writer, its reader, or a bit counter. Syntax is written once for all
 * three: pass each element the value you hold, and carry on with the value it returns. When reading, the value that
 * you hold means nothing.
 */
export interface Coder {
  /** @internal One bin with an adaptive context. Plugins reach their contexts through the elements that they declare. */
  bin(context: number, value: number): number;
  /** Up to 24 bins of one bit each, most significant first. */
  bypass(value: number, count: number): number;
}

export interface FlagElement {
  /** `context` picks one of the flag's declared contexts; the first by default. */
  code(coder: Coder, value: boolean, context?: number): boolean;
}

export interface IndexElement {
  /** A value from 0 to `count` − 1. It takes no bits when `count` is 1. */
  code(coder: Coder, value: number, count: number): number;
}

/**
 * Declares syntax elements; use it only while the plugin is being created. A context is given by its HEVC
 * `initValue`: with 154 a bin starts as likely 1 as 0; 152 and 150 make 1 less likely (23%, 10%), 156 and 158 more.
 */
export interface Syntax {
  /** One bin, with a choice of contexts. */
  flag(contexts: readonly number[]): FlagElement;
  /** Truncated unary, for skewed values: bin i has context i, and bins past the last context cost one bit. */
  unary(contexts: readonly number[]): IndexElement;
  /** Truncated binary, for equally likely values. */
  uniform(): IndexElement;
}
