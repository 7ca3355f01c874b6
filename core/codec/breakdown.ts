// Where the bits of some pictures went: by syntax element, and by tool and block size. It adds up over pictures.

/** Stands among the tools for every block, whatever it used. */
export const ALL_BLOCKS = '(all)';
/** Stands among the sizes for what belongs to no block: loop filters and headers. */
export const NO_BLOCK = 'none';

/** The areas are visible luma samples, also for chroma. */
export type Use = readonly [lumaArea: number, chromaArea: number, bits: number];

export const NO_USE: Use = [0, 0, 0];

export interface Breakdown {
  /** Bits by syntax element. */
  readonly elements: Readonly<Record<string, number>>;
  /** By plugin, then by the block's size in luma samples, such as `16x8`. */
  readonly uses: Readonly<Record<string, Readonly<Record<string, Use>>>>;
}

/** Bits are kept in 256ths, so that their sums are exact in any order. */
export const inBitSteps = (bits: number): number => Math.round(256 * bits) / 256;

export const addUses = (a: Use, b: Use): Use => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export class BreakdownSum {
  private readonly elements = new Map<string, number>();
  private readonly uses = new Map<string, Map<string, Use>>();

  addBits(element: string, bits: number): void {
    if (bits !== 0) this.elements.set(element, (this.elements.get(element) ?? 0) + bits);
  }

  addUse(tool: string, size: string, use: Use): void {
    const sizes = this.uses.get(tool) ?? new Map<string, Use>();
    this.uses.set(tool, sizes.set(size, addUses(sizes.get(size) ?? NO_USE, use)));
  }

  add({ elements, uses }: Breakdown): this {
    for (const [element, bits] of Object.entries(elements)) this.addBits(element, bits);
    for (const [tool, sizes] of Object.entries(uses)) {
      for (const [size, use] of Object.entries(sizes)) this.addUse(tool, size, use);
    }
    return this;
  }

  total(): Breakdown {
    return {
      elements: Object.fromEntries(this.elements),
      uses: Object.fromEntries([...this.uses].map(([tool, sizes]) => [tool, Object.fromEntries(sizes)])),
    };
  }
}

export function sumBreakdowns(parts: readonly Breakdown[]): Breakdown {
  return parts.reduce((sum, part) => sum.add(part), new BreakdownSum()).total();
}
