// Looks for a block in the original, by hash and by a local search. Many splits lead to the same rectangle, so what is found
// is kept until the next coding tree unit.
import type { Block, Effort, Layout, PlaneView, SourceSearch } from 'intralab/plugin';
import type { Matcher, Vector } from '../../shared/matching/matcher.js';
import { scanWindow } from '../../shared/matching/window.js';
import type { ReferenceArea } from './area.js';
import { HashIndex } from './hash-index.js';
import { addProbes, looksDrawn, MOST_PROBES, TILE } from './probes.js';

export interface Breadth {
  /** How far the local search goes. */
  readonly range: number;
  /** How many repeats of a patch the hash search looks at. */
  readonly steps: number;
  /** How many vectors each search keeps. */
  readonly kept: number;
  /** How many vectors are tried with a residual. */
  readonly quantised: number;
}

export const BREADTHS: Readonly<Record<Effort, Breadth>> = {
  fast: { range: 32, steps: 16, kept: 4, quantised: 1 },
  standard: { range: 64, steps: 32, kept: 8, quantised: 2 },
  thorough: { range: 128, steps: 64, kept: 16, quantised: 4 },
};

/** Two bits for each binary digit is about what a vector's part costs. */
const BITS_A_DIGIT = 2;
const digitsOf = (value: number): number => 32 - Math.clz32(Math.abs(value));

export class Finder {
  private readonly index: HashIndex;
  private readonly found = new Map<number, readonly Vector[]>();
  /** By tile of the coding tree unit. */
  private readonly drawn = new Array<boolean | undefined>(64);
  private picture = -1;
  private ctu = -1;

  constructor(
    private readonly layout: Layout,
    private readonly matcher: Matcher,
    private readonly area: ReferenceArea,
  ) {
    this.index = new HashIndex(layout);
  }

  /** Call before the other methods. */
  turnTo({ region: { x, y } }: Block, { picture }: SourceSearch): void {
    const { ctuSize, width } = this.layout;
    const ctu = (y & -ctuSize) * width + (x & -ctuSize);
    if (picture === this.picture && ctu === this.ctu) return;
    if (picture !== this.picture) this.index.clear();
    this.found.clear();
    this.drawn.fill(undefined);
    this.picture = picture;
    this.ctu = ctu;
  }

  isDrawn({ region }: Block, { source }: SourceSearch): boolean {
    const column = ((region.x + (region.width >> 1)) / TILE) & 7;
    const row = ((region.y + (region.height >> 1)) / TILE) & 7;
    const isDrawn = this.drawn[8 * row + column] ?? looksDrawn(source[0], region, this.layout);
    this.drawn[8 * row + column] = isDrawn;
    return isDrawn;
  }

  /** The area must be turned to the block. A vector that was found by another path may not be allowed by this one. */
  find(block: Block, search: SourceSearch): readonly Vector[] {
    const { ctuSize } = this.layout;
    const { x, y, width, height } = block.region;
    const key = ((((y % ctuSize) << 7) | (x % ctuSize)) << 14) | (width << 7) | height;
    let vectors = this.found.get(key);
    if (vectors === undefined) {
      vectors = this.byHash(block, search);
      if (this.isDrawn(block, search)) vectors = vectors.concat(this.nearby(block, search));
      this.found.set(key, vectors);
    }
    return vectors;
  }

  private byHash({ region }: Block, { source: [source], effort, sadPerBit }: SourceSearch): Vector[] {
    const { matcher, area, index } = this;
    const { steps, kept } = BREADTHS[effort];
    const repeats: (Vector & { cost: number })[] = [];
    index.advanceTo(source, region);
    index.find(source, region, area, steps, (dx, dy) => {
      if (!area.allows(dx, dy) || repeats.some((other) => other.dx === dx && other.dy === dy)) return;
      matcher.compare(source, source, region, dx, dy);
      repeats.push({ dx, dy, cost: matcher.sad + sadPerBit * BITS_A_DIGIT * (digitsOf(dx) + digitsOf(dy)) });
    });
    return repeats
      .sort((a, b) => a.cost - b.cost)
      .slice(0, kept)
      .map(({ dx, dy }) => ({ dx, dy }));
  }

  private nearby(block: Block, { source, effort, sadPerBit }: SourceSearch): Vector[] {
    const { matcher } = this;
    const { region } = block;
    const plane: PlaneView = source[0];
    const share = Math.min(MOST_PROBES / (region.width * region.height), 1);
    matcher.begin(BREADTHS[effort].kept, Infinity, Math.ceil(sadPerBit * BITS_A_DIGIT * share));
    addProbes(matcher, plane, region);
    scanWindow(matcher, plane, block, region, this.area, 0);
    return matcher.found();
  }
}
