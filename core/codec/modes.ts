// The modes of all active predictors, known to the core only by their traits: listed, role and direction.
import { InputError } from '../errors.js';
import { MAX_MODES } from '../kernels/kernels.js';
import type { Channel, Direction } from '../plugin/block.js';
import type { KnownMode } from '../plugin/decision.js';
import type { Mode, Predictor } from '../plugin/predictor.js';
import { inject, injectable } from '../plugin/tokens.js';
import type { TransformChoice } from '../plugin/transform.js';
import { bearingOf } from './directions.js';
import { Frame, log2 } from './frame.js';
import { type FlaggedModes, ModeTable } from './mode-table.js';
import { type Listed, TOOLS, type Tools } from './setup.js';
import { covers } from './tools.js';

const REGION_SIZES = [4, 8, 16, 32, 64];

export class CodedMode implements KnownMode {
  readonly name: string;
  readonly role: Mode['role'];
  readonly listed: boolean;
  readonly direction: Direction | undefined;
  readonly derivesDirection: boolean;
  readonly bearing: number;
  readonly withoutResidual: boolean;
  readonly transform: TransformChoice | undefined;
  /** The mode itself, if it has a flag of its own. */
  readonly ifFlagged: CodedMode | undefined;
  readonly copies: boolean;
  readonly filtered: Mode['filtered'];
  readonly takesChroma: boolean;
  readonly leavesChromaDc: boolean;
  readonly leadsChroma: boolean;
  /** Whether the encoder tries it only as its predictor proposes it. */
  readonly hasData: boolean;

  constructor(
    /** Unique in the codec. */
    readonly id: number,
    /** The predictor's place in the codec's list, and the mode's in the predictor's. */
    readonly owner: number,
    readonly index: number,
    readonly info: Mode,
    readonly predictor: Predictor,
    readonly plugin: string,
  ) {
    this.listed = predictor.listed === true;
    this.direction = info.direction;
    this.derivesDirection = predictor.direction !== undefined;
    this.bearing = info.direction ? bearingOf(info.direction) : 0;
    this.name = info.name;
    this.role = info.role;
    this.withoutResidual = info.withoutResidual === true;
    this.transform = info.transform;
    this.ifFlagged = this.listed ? undefined : this;
    this.copies = info.copies === true;
    this.filtered = info.filtered;
    this.takesChroma = info.takesChroma === true;
    this.leavesChromaDc = info.leavesChromaDc === true;
    this.leadsChroma = predictor.leadsChroma === true || this.takesChroma;
    this.hasData = predictor.propose !== undefined;
  }
}

function checkModes({ name, product: { modes } }: Listed<Predictor>): void {
  if (modes.length > MAX_MODES) throw new InputError(`plugin "${name}" has more than ${MAX_MODES} modes`);
  const isWhole = ({ dx, dy }: Direction): boolean => Number.isInteger(dx) && Number.isInteger(dy) && (dx | dy) !== 0;
  const bad = modes.find(({ direction }) => direction !== undefined && !isWhole(direction));
  if (bad) throw new InputError(`plugin "${name}", mode "${bad.name}": a direction is two whole numbers, not both 0`);
}

@injectable()
export class ModeSet {
  /** By id. */
  readonly all: readonly CodedMode[];
  /** By predictor. */
  readonly byOwner: readonly (readonly CodedMode[])[];
  private readonly predictors: readonly Listed<Predictor>[];
  private readonly shortestSide: number;
  private readonly tables: (ModeTable | undefined)[] = new Array(2 * 36).fill(undefined);

  constructor(
    @inject(TOOLS) { predictors, partitioner }: Tools,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.shortestSide = partitioner.blockSides?.[0] ?? 4;
    predictors.forEach(checkModes);
    let id = 0;
    this.predictors = predictors;
    this.byOwner = predictors.map(({ name, product: predictor }, owner) =>
      predictor.modes.map((info, index) => new CodedMode(id++, owner, index, info, predictor, name)),
    );
    this.all = this.byOwner.flat();
    for (const size of REGION_SIZES) {
      this.table(size, size, 'luma');
      this.table(size, size, 'chroma');
    }
  }

  /** For a region of this size in luma samples. */
  table(width: number, height: number, channel: Channel): ModeTable {
    const slot = (channel === 'luma' ? 0 : 36) + 6 * log2(width >> 2) + log2(height >> 2);
    return this.tables[slot] ?? this.build(slot, width, height, channel);
  }

  /** Whether a predictor with its own flag can take the blocks of a region. With data, few may take several. */
  private fits({ product, sides }: Listed<Predictor>, width: number, height: number, channel: Channel): boolean {
    const { planes, blockSize } = this.frame;
    const shift = channel === 'luma' ? 0 : (planes[1]?.shift ?? 0);
    const longer = Math.max(width, height);
    const spansBlocks = product.spansBlocks ?? product.modes.every(({ copies }) => copies);
    if (product.propose && longer > blockSize && !spansBlocks) return false;
    // Chroma of 2 samples is reached only where the partitioner has such blocks.
    const shorter = Math.max(Math.min(width, height) >> shift, this.shortestSide);
    return covers(sides, shorter, Math.min(longer, blockSize) >> shift) && longer <= Math.max(2 * sides[1], 64);
  }

  private build(slot: number, width: number, height: number, channel: Channel): ModeTable {
    const listed: CodedMode[] = [];
    const flagged: FlaggedModes[] = [];
    for (const [owner, listing] of this.predictors.entries()) {
      const { name, product: predictor } = listing;
      if (!predictor.listed && !this.fits(listing, width, height, channel)) continue;
      const byDefault = predictor.listed || channel === 'luma' ? [...predictor.modes.keys()] : [];
      const indices = [...new Set(predictor.offers?.(width, height, channel) ?? byDefault)];
      const modes = indices.map((index) => this.byOwner[owner][index]);
      if (modes.some((mode) => mode === undefined))
        throw new InputError(`plugin "${name}" offers a mode that it lacks`);
      if (predictor.listed) listed.push(...modes);
      else if (modes.length > 0) flagged.push({ owner, predictor, modes, indices });
    }
    if (listed.length === 0) {
      throw new InputError(
        `predictors: none offers a listed mode for ${width}×${height} ${channel}, and every block needs one to fall back on`,
      );
    }
    flagged.sort((a, b) => (b.predictor.flagRank ?? 0) - (a.predictor.flagRank ?? 0));
    const table = new ModeTable(this.all, listed, flagged);
    this.tables[slot] = table;
    return table;
  }
}
