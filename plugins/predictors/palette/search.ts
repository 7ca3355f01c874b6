// The encoder's side: palettes of a few finenesses, each with the better of its two scans. Costs are in bits.
import type { Effort, SourceSearch } from 'intralab/plugin';
import { PaletteBlock, type Patch, sampleOf } from './block.js';
import { type Choice, Cluster, chooseColours } from './colours.js';
import { ESCAPE_ORDER, type EscapeSteps } from './escapes.js';
import type { RunSearch } from './runs.js';
import { distance, MAX_AREA, Tally } from './tally.js';

/** How far a cluster of colours reaches: as a squared error, in bits' worth. */
const REACHES: Readonly<Record<Effort, readonly number[]>> = {
  fast: [3, 6],
  standard: [3, 6, 10],
  thorough: [2, 4, 6, 10],
};

/** Graphics have few colours, or else a ground: one colour that covers a good share. */
const FEW_COLOURS = 6;
const LEAST_GROUND = 1 / 5;

const looksPhotographed = ({ counts }: Tally, { width, height }: Patch): boolean =>
  counts.length > FEW_COLOURS && counts.every((count) => count < LEAST_GROUND * width * height);

const golombBits = (value: number): number => 2 * (31 - Math.clz32((value >> ESCAPE_ORDER) + 1)) + 1 + ESCAPE_ORDER;

export class PaletteSearch {
  private readonly tally = new Tally();
  /** By the tally's colour and by index: the error, and for the escape its bits too. */
  private readonly errors = new Float64Array(32 * MAX_AREA);
  /** The tally's places, in the order of each scan. */
  private readonly scanned = [new Uint16Array(MAX_AREA), new Uint16Array(MAX_AREA)];

  constructor(
    private readonly runs: RunSearch,
    private readonly steps: EscapeSteps,
    private readonly bitDepth: number,
  ) {}

  find(patch: Patch, { source, effort, sadPerBit }: SourceSearch): PaletteBlock[] {
    const lambda = sadPerBit * sadPerBit;
    const found: PaletteBlock[] = [];
    let earlier = '';
    this.tally.take(patch, source);
    if (looksPhotographed(this.tally, patch)) return found;
    for (const reach of REACHES[effort]) {
      const choice = chooseColours(patch, this.tally, this.bitDepth, lambda, reach * lambda);
      if (choice.colours.length === 0 || String(choice.colours) === earlier) continue;
      earlier = String(choice.colours);
      found.push(this.fit(patch, choice, lambda));
    }
    return found;
  }

  private fit(patch: Patch, choice: Choice, lambda: number): PaletteBlock {
    const indexCount = this.weigh(patch, choice.colours, lambda);
    let best = new PaletteBlock(patch);
    this.scan(best);
    if (indexCount > 1) {
      const transposed = new PaletteBlock(patch);
      transposed.isTransposed = true;
      this.scan(transposed);
      const [along, down] = [best, transposed].map((block, i) =>
        this.runs.choose(block, this.scanned[i], this.errors, indexCount),
      );
      // Where one index serves all samples, the scan is not sent.
      if (down < along && transposed.indices.some((index) => index !== transposed.indices[0])) best = transposed;
    }
    this.settle(best, choice);
    return best;
  }

  private scan(block: PaletteBlock): void {
    const { width, height } = block.patch;
    const scanned = this.scanned[Number(block.isTransposed)];
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) scanned[block.positionOf(x, y)] = this.tally.places[y * width + x];
    }
  }

  /** Fills in `errors`, and returns how many indices there are. The escape is one if some colour is best off with it. */
  private weigh({ planes }: Patch, palette: readonly number[], lambda: number): number {
    const { colours } = this.tally;
    const ifEscaped = colours.map((colour) => this.escapeCost(colour, planes, lambda));
    const hasEscapes = colours.some((colour, i) =>
      palette.every((entry) => distance(colour, entry, planes) / lambda > ifEscaped[i]),
    );
    let at = 0;
    for (let i = 0; i < colours.length; i++) {
      for (const entry of palette) this.errors[at++] = distance(colours[i], entry, planes) / lambda;
      if (hasEscapes) this.errors[at++] = ifEscaped[i];
    }
    return palette.length + Number(hasEscapes);
  }

  private escapeCost(colour: number, planes: readonly number[], lambda: number): number {
    let cost = 0;
    for (const plane of planes) {
      const sample = sampleOf(colour, plane);
      const level = this.steps.levelOf(sample, plane);
      cost += golombBits(level) + (this.steps.sampleOf(level, plane) - sample) ** 2 / lambda;
    }
    return cost;
  }

  /** Gives a block the colours that its indices use, each new one at the mean of its samples, and its escapes. */
  private settle(block: PaletteBlock, { reused, colours }: Choice): void {
    const { indices, patch } = block;
    const scanned = this.scanned[Number(block.isTransposed)];
    const clusters = colours.map(() => new Cluster());
    for (let at = 0; at < indices.length; at++) {
      const colour = this.tally.colours[scanned[at]];
      if (indices[at] < colours.length) clusters[indices[at]].add(colour, 1);
      else
        for (const plane of patch.planes)
          block.escapes.set(3 * at + plane, this.steps.levelOf(sampleOf(colour, plane), plane));
    }
    const renumbered = clusters.map((cluster, index) => {
      if (cluster.count === 0) return 0;
      if (index < reused.length) block.reused.push(reused[index]);
      return block.colours.push(index < reused.length ? colours[index] : cluster.mean) - 1;
    });
    renumbered.push(block.colours.length);
    for (let at = 0; at < indices.length; at++) indices[at] = renumbered[indices[at]];
    block.hasEscapes = block.escapes.size > 0;
  }
}
