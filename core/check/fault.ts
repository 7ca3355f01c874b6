import type { Block } from '../plugin/block.js';

export type Mistake =
  | 'reads a sample that it may not'
  | 'writes where it may not'
  | 'hidden state or randomness'
  | 'sample out of range'
  | 'sample left unwritten'
  | 'illegal split'
  | 'illegal offer'
  | 'wrong score'
  | 'encoder and decoder disagree'
  | 'never chosen'
  | 'throws';

/** A mistake in the plugin under check. It is thrown through the codec, and ends the check. */
export class Fault extends Error {
  constructor(
    readonly mistake: Mistake,
    message: string,
  ) {
    super(message);
  }

  /** `error` itself if it is a fault; else the fault of having thrown it, with the line that did. */
  static from(error: unknown, where: string): Fault {
    if (error instanceof Fault) return error;
    const frame = error instanceof Error ? /^\s+(at .*)$/m.exec(error.stack ?? '')?.[1] : undefined;
    return new Fault('throws', `${where}: ${String(error)}${frame ? `, ${frame}` : ''}`);
  }
}

export const PLANE_NAMES = ['luma', 'Cb', 'Cr'];

export function describeBlock({ width, height, plane, x, y }: Block): string {
  return `${width}×${height} ${PLANE_NAMES[plane]} block at (${x}, ${y})`;
}
