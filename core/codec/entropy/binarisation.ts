// Ways to turn a number into bins. Like all syntax, each takes the value in hand and returns the value coded.
import type { Coder, NumberElement } from '../../plugin/syntax.js';

/** Truncated unary; the first `contextCount` bins have a context each, from `context` on. */
export function codeUnary(coder: Coder, value: number, count: number, context = 0, contextCount = 0): number {
  let coded = 0;
  for (; coded < count - 1; coded++) {
    const more = value > coded ? 1 : 0;
    if ((coded < contextCount ? coder.bin(context + coded, more) : coder.bypass(more, 1)) === 0) break;
  }
  return coded;
}

/** Truncated binary: the first values take one bit less when `count` is not a power of two. */
export function codeUniform(coder: Coder, value: number, count: number): number {
  const length = 31 - Math.clz32(count);
  const short = (2 << length) - count;
  const head = coder.bypass(value < short ? value : (value + short) >> 1, length);
  return head < short ? head : 2 * head + coder.bypass((value + short) & 1, 1) - short;
}

const LONGEST_SUFFIX = 24;

/** Exp-Golomb: a unary count of steps that double, from 2^`order`, then the place in the last. */
export function golombElement(order: number): NumberElement {
  if ((order & 15) !== order) throw new RangeError(`an Exp-Golomb code cannot have order ${order}`);
  const code = (coder: Coder, value: number): number => {
    let first = 0;
    let length = order;
    while (length < LONGEST_SUFFIX && coder.bypass(value >= first + (1 << length) ? 1 : 0, 1)) first += 1 << length++;
    return first + coder.bypass(value - first, length);
  };
  return {
    code,
    codeSigned(coder, value) {
      const magnitude = code(coder, Math.abs(value));
      return magnitude !== 0 && coder.bypass(value < 0 ? 1 : 0, 1) ? -magnitude : magnitude;
    },
  };
}
