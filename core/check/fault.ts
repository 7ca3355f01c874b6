import { fileURLToPath } from 'node:url';
import type { Block } from '../plugin/block.js';
import type { TreeNode } from '../plugin/partitioner.js';

export type Mistake =
  | 'reads a sample that it may not'
  | 'writes where it may not'
  | 'hidden state or randomness'
  | 'sample out of range'
  | 'sample left unwritten'
  | 'not a number'
  | 'illegal direction'
  | 'illegal split'
  | 'illegal offer'
  | 'wrong score'
  | 'wrong price'
  | 'wrong cost'
  | 'wrong scale'
  | 'overflow'
  | 'not inverted'
  | 'illegal levels'
  | 'state out of range'
  | 'reads the source'
  | 'goes by a decision too early'
  | 'syntax that is never sent'
  | 'encoder and decoder disagree'
  | 'never chosen'
  | 'never returns'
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
    return error instanceof Fault ? error : new Fault('throws', `${where}: ${describeError(error)}`);
  }
}

const CORE = new URL('..', import.meta.url);
const OWN_PLACES = [CORE.href, fileURLToPath(CORE), 'node:', 'wasm:', '/tsyringe/'];

/** The innermost frame of the stack that is in a file and is not ours. */
export function pluginLine({ stack = '' }: Error): string | undefined {
  const frames = stack.match(/(?<=^\s+)at .*[\\/].*:\d+:\d+\)?$/gm);
  return frames?.find((frame) => !OWN_PLACES.some((place) => frame.includes(place)));
}

export function describeError(error: unknown): string {
  const line = error instanceof Error && (pluginLine(error) ?? /^\s+(at .*)$/m.exec(error.stack ?? '')?.[1]);
  return `${String(error)}${line ? `, ${line}` : ''}`;
}

export const describeNode = ({ width, height, x, y }: TreeNode): string => `${width}×${height} node at (${x}, ${y})`;

export const PLANE_NAMES = ['luma', 'Cb', 'Cr'];

export function describeBlock({
  width,
  height,
  plane,
  x,
  y,
}: Pick<Block, 'width' | 'height' | 'plane' | 'x' | 'y'>): string {
  return `${width}×${height} ${PLANE_NAMES[plane]} block at (${x}, ${y})`;
}

/** Does the work, and makes a fault at that place of whatever it throws. */
export function at<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw Fault.from(error, where);
  }
}
