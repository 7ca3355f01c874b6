/**
 * Where bins go to or come from: the stream's writer, its reader, or a bit counter. Syntax is written once for all
 * three: pass each element the value you hold, and carry on with the value it returns. When reading, the value that
 * you hold means nothing.
 */
export interface Coder {
  /** One bin, 0 or 1, in a context from `syntax.contexts`. The declared elements are the easier way. */
  bin(context: number, value: number): number;
  /** Up to 24 bins of one bit each, most significant first. */
  bypass(value: number, count: number): number;
}

/** A coder that adds up what bins would cost. */
export interface Counter extends Coder {
  /** The bits since the last call. */
  take(): number;
}

/**
 * How a context starts. A number is an HEVC `initValue`: with 154 a bin starts as likely 1 as 0; 152 and 150 make 1
 * less likely (23%, 10%), 156 and 158 more. Otherwise give the probability of a 1 in 32768ths, and optionally a hint for
 * the speed of learning, as H.266's shiftIdx.
 */
export type ContextStart = number | { readonly probability: number; readonly rate?: number };

export interface FlagElement {
  /** `context` picks one of the flag's declared contexts; the first by default. */
  code(coder: Coder, value: boolean, context?: number): boolean;
}

export interface IndexElement {
  /** A value from 0 to `count` − 1. It takes no bits when `count` is 1. */
  code(coder: Coder, value: number, count: number): number;
}

export interface NumberElement {
  code(coder: Coder, value: number): number;
  /** The magnitude, then a sign unless it is 0. */
  codeSigned(coder: Coder, value: number): number;
}

/** Declares syntax elements; use it only while the plugin is being created. */
export interface Syntax {
  /** One bin, with a choice of contexts. */
  flag(contexts: readonly ContextStart[]): FlagElement;
  /** Truncated unary, for skewed values: bin i has context i, and bins past the last context cost one bit. */
  unary(contexts: readonly ContextStart[]): IndexElement;
  /** Truncated binary, for equally likely values. */
  uniform(): IndexElement;
  /** Exp-Golomb of an order, without contexts, for a whole number from 0 to 2^24 − 1. */
  golomb(order: number): NumberElement;
  /** Contexts for `coder.bin` and for kernels. Returns the number of the first; the others follow it. */
  contexts(contexts: readonly ContextStart[]): number;
  /** Where kernels find a context. */
  addressOf(context: number): number;
  /** What a bin would cost now, in bits. */
  bitsOf(context: number, bin: number): number;
}
