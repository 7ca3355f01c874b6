// palette_coding, H.266 7.3.11.6. The colours come first. The indices follow as runs, sixteen positions at a time.
import {
  type Coder,
  type FlagElement,
  type IndexElement,
  type NumberElement,
  StreamError,
  type Syntax,
} from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';
import { capacityOf, inPlane, type PaletteBlock, positionAbove, sampleOf } from './block.js';
import { ESCAPE_ORDER, LARGEST_ESCAPE } from './escapes.js';

const GROUP_SIZE = 16;
/** Among the gaps between reused colours, this code ends the list. */
const NO_MORE = 1;

/** By whether a run copies the line before, and by its length so far less 1: the context of its going on. */
export const RUN_CONTEXTS = [
  [0, 1, 2, 3, 4],
  [5, 6, 6, 7, 7],
];
export const LONGEST_TOLD = 5;

export class PaletteSyntax {
  readonly runContexts: number;
  readonly aboveContext: number;
  private readonly transposed: FlagElement;
  private readonly count: NumberElement;
  private readonly escape: NumberElement;
  private readonly index: IndexElement;
  /** By position in the group: whether a run starts there. */
  private readonly starts = new Uint8Array(GROUP_SIZE);

  constructor(
    syntax: Syntax,
    qp: number,
    private readonly bitDepth: number,
  ) {
    this.runContexts = syntax.contexts(vvcContexts(qp, [50, 37, 45, 30, 46, 45, 38, 46], [9, 6, 9, 10, 5, 0, 9, 5]));
    this.aboveContext = syntax.contexts(vvcContexts(qp, [42], [9]));
    this.transposed = syntax.flag(vvcContexts(qp, [42], [5]));
    this.count = syntax.golomb(0);
    this.escape = syntax.golomb(ESCAPE_ORDER);
    this.index = syntax.uniform();
  }

  /** When reading, the block comes empty and is filled in. */
  code(coder: Coder, block: PaletteBlock): void {
    this.codeReused(coder, block);
    this.codeNewColours(coder, block);
    const { length } = block.colours;
    block.hasEscapes = length === 0 || coder.bypass(Number(block.hasEscapes), 1) === 1;
    const indexCount = length + Number(block.hasEscapes);
    if (indexCount > 1) block.isTransposed = this.transposed.code(coder, block.isTransposed);
    for (let first = 0, runStart = 0; first < block.indices.length; first += GROUP_SIZE) {
      if (indexCount > 1) {
        runStart = this.codeRuns(coder, block, first, runStart);
        this.codeIndices(coder, block, first, indexCount);
      }
      if (block.hasEscapes) this.codeEscapes(coder, block, first);
    }
  }

  private codeReused(coder: Coder, { patch, reused, colours }: PaletteBlock): void {
    const { known } = patch;
    for (let i = 0, next = 0; next < known.length && i < capacityOf(patch); i++) {
      const gap = i < reused.length ? reused[i] - next : -1;
      const coded = this.count.code(coder, gap < 0 ? NO_MORE : gap + Math.sign(gap));
      if (coded === NO_MORE) return;
      reused[i] = next + Math.max(coded - 1, 0);
      if (reused[i] >= known.length) throw new StreamError('a palette reuses a colour that is not known');
      colours[i] = known[reused[i]];
      next = reused[i] + 1;
    }
  }

  private codeNewColours(coder: Coder, { patch, reused, colours }: PaletteBlock): void {
    const capacity = capacityOf(patch);
    if (reused.length === capacity) return;
    const length = reused.length + this.count.code(coder, colours.length - reused.length);
    if (length > capacity) throw new StreamError('a palette has too many colours');
    while (colours.length < length) colours.push(0);
    for (const plane of patch.planes) {
      for (let i = reused.length; i < length; i++)
        colours[i] |= inPlane(coder.bypass(sampleOf(colours[i], plane), this.bitDepth), plane);
    }
  }

  /** Where a group's runs start, and of which kind they are. Returns the start of the last. */
  private codeRuns(coder: Coder, block: PaletteBlock, first: number, lastStart: number): number {
    const { indices, copiesAbove, lineLength } = block;
    let runStart = lastStart;
    this.starts[0] = 1;
    for (let at = Math.max(first, 1); at < first + GROUP_SIZE; at++) {
      const kind = copiesAbove[at - 1];
      const goesOn = copiesAbove[at] === kind && (kind === 1 || indices[at] === indices[at - 1]);
      const context = this.runContexts + RUN_CONTEXTS[kind][Math.min(at - runStart, LONGEST_TOLD) - 1];
      this.starts[at - first] = 1 - coder.bin(context, goesOn ? 1 : 0);
      if (this.starts[at - first] === 0) copiesAbove[at] = kind;
      else {
        runStart = at;
        if (kind === 0 && at >= lineLength) copiesAbove[at] = coder.bin(this.aboveContext, copiesAbove[at]);
      }
    }
    return runStart;
  }

  private codeIndices(coder: Coder, block: PaletteBlock, first: number, indexCount: number): void {
    const { indices, copiesAbove, lineLength } = block;
    for (let at = first; at < first + GROUP_SIZE; at++) {
      if (copiesAbove[at]) indices[at] = indices[positionAbove(at, lineLength)];
      else if (!this.starts[at - first]) indices[at] = indices[at - 1];
      else if (at === 0) indices[0] = this.index.code(coder, indices[0], indexCount);
      else {
        // The index with which the last run would have gone on is left out.
        const omitted = indices[copiesAbove[at - 1] ? positionAbove(at, lineLength) : at - 1];
        const coded = this.index.code(coder, indices[at] - Number(indices[at] > omitted), indexCount - 1);
        indices[at] = coded + Number(coded >= omitted);
      }
    }
  }

  private codeEscapes(coder: Coder, { patch, colours, indices, escapes }: PaletteBlock, first: number): void {
    for (const plane of patch.planes) {
      for (let at = first; at < first + GROUP_SIZE; at++) {
        if (indices[at] !== colours.length) continue;
        const level = this.escape.code(coder, escapes.get(3 * at + plane) ?? 0);
        escapes.set(3 * at + plane, Math.min(level, LARGEST_ESCAPE));
      }
    }
  }
}
