import type { Node } from '../codec/node.js';

export const PLANE_NAMES = ['y', 'cb', 'cr'] as const;

export type Part = 'blocks' | 'partitions' | 'filters';

/** Whatever is not given leaves nothing out. */
export interface SelectionOptions {
  readonly only?: readonly Part[];
  readonly planes?: readonly (typeof PLANE_NAMES)[number][];
  /** Each as `8x4`, in samples of the block's own plane. */
  readonly sizes?: readonly string[];
  /** The probability with which a block or a node is kept. */
  readonly sample?: number;
  readonly seed?: number;
}

/** Stirs a value into a hash, with the finaliser of MurmurHash3. */
function stir(hash: number, value: number): number {
  let mixed = (hash + 0x9e3779b9) ^ value;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** What goes into a dump. */
export class Selection {
  constructor(private readonly options: SelectionOptions) {}

  hasPart(part: Part): boolean {
    return this.options.only?.includes(part) ?? true;
  }

  hasPlane(plane: number): boolean {
    return this.options.planes?.includes(PLANE_NAMES[plane]) ?? true;
  }

  /** The draw depends on the seed and the place alone, so a block's fate is the same whatever else is left out. */
  keeps(picture: number, { x, y, width, height }: Node, size: string): boolean {
    const { sizes, sample = 1, seed = 0 } = this.options;
    if (sizes && !sizes.includes(size)) return false;
    return [seed, picture, x, y, width, height].reduce(stir, 0) < sample * 2 ** 32;
  }
}
