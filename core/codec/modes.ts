// The modes of all active predictors, known to the core only by their traits: listed, role and direction.
import { InputError } from '../errors.js';
import { MAX_MODES } from '../kernels/kernels.js';
import type { Channel, Direction } from '../plugin/block.js';
import type { Mode, Predictor } from '../plugin/predictor.js';
import { inject, injectable } from '../plugin/tokens.js';
import { bearingDistance, bearingOf, LEFT, scanOrderFor, UP, UP_RIGHT } from './directions.js';
import { log2 } from './frame.js';
import { type NamedPredictor, TOOLS, type Tools } from './setup.js';

const REGION_SIZES = [4, 8, 16, 32, 64];

export class CodedMode {
  readonly listed: boolean;
  readonly direction: Direction | undefined;
  readonly derivesDirection: boolean;
  readonly bearing: number;
  readonly scanOrder: number;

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
    this.scanOrder = scanOrderFor(info.direction);
  }
}

/** The modes that one predictor with a flag of its own offers. */
export interface FlaggedModes {
  readonly owner: number;
  readonly predictor: Predictor;
  readonly modes: readonly CodedMode[];
  readonly indices: readonly number[];
}

/** The modes offered to one channel at one size. */
export class ModeTable {
  /** In the order of the remainder code: planar, DC, the directions clockwise, any others. */
  readonly listed: readonly CodedMode[];
  /** The listed modes with a direction, clockwise. */
  readonly fan: readonly CodedMode[];
  readonly undirected: readonly CodedMode[];
  /** Planar, DC, vertical and horizontal, then all other listed modes: what fills a list of likely modes. */
  readonly defaults: readonly CodedMode[];
  /** Planar, vertical, horizontal, DC, and the mode that replaces whichever of them equals the luma mode. */
  readonly chromaCandidates: readonly CodedMode[];
  /** What stands in for a missing neighbour. */
  readonly fallback: CodedMode;
  /** By mode id: the place in `listed`, and in `fan`; −1 if not there. */
  readonly ranks: Int16Array;
  readonly fanPlaces: Int16Array;
  /** By mode id: the mode itself if listed here, else the nearest that is. */
  readonly standIns: readonly CodedMode[];
  /** Steps round the fan; its two ends count once if they lie along one line. */
  private readonly fanPeriod: number;

  constructor(
    all: readonly CodedMode[],
    offered: readonly CodedMode[],
    readonly flagged: readonly FlaggedModes[],
  ) {
    const planar = offered.find(({ info }) => info.role === 'planar');
    const dc = offered.find(({ info }) => info.role === 'dc');
    const fan = offered.filter(({ direction }) => direction !== undefined).sort((a, b) => a.bearing - b.bearing);
    const distinct = (modes: (CodedMode | undefined)[]): CodedMode[] =>
      [...new Set(modes)].filter((mode) => mode !== undefined);
    this.fan = fan;
    this.listed = distinct([planar, dc, ...fan, ...offered]);
    this.undirected = this.listed.filter(({ direction }) => direction === undefined);
    const toward = (direction: Direction): CodedMode => this.nearest(direction) ?? this.listed[0];
    this.defaults = distinct([planar, dc, toward(UP), toward(LEFT), ...this.listed]);
    this.fallback = dc ?? this.defaults[0];
    this.chromaCandidates = [this.defaults[0], toward(UP), toward(LEFT), this.fallback, toward(UP_RIGHT)];
    this.ranks = new Int16Array(all.length).fill(-1);
    this.fanPlaces = new Int16Array(all.length).fill(-1);
    for (const [rank, mode] of this.listed.entries()) this.ranks[mode.id] = rank;
    for (const [place, mode] of fan.entries()) this.fanPlaces[mode.id] = place;
    this.standIns = all.map((mode) => (this.ranks[mode.id] >= 0 ? mode : this.standInFor(mode.direction)));
    const closes = fan.length > 2 && bearingDistance(fan[0].bearing, fan[fan.length - 1].bearing) <= 1;
    this.fanPeriod = fan.length - (closes ? 1 : 0);
  }

  standInFor(direction: Direction | undefined): CodedMode {
    return (direction && this.nearest(direction)) ?? this.defaults[0];
  }

  /** The direction `steps` further clockwise, from −2 to 2. */
  turn(mode: CodedMode, steps: number): CodedMode {
    return this.fan[(this.fanPlaces[mode.id] + steps + 2 * this.fanPeriod) % this.fanPeriod];
  }

  private nearest(direction: Direction): CodedMode | undefined {
    const bearing = bearingOf(direction);
    let nearest: CodedMode | undefined;
    let least = 1 << 20;
    for (const mode of this.fan) {
      const distance = bearingDistance(bearing, mode.bearing);
      if (distance < least) {
        least = distance;
        nearest = mode;
      }
    }
    return nearest;
  }
}

function checkModes({ name, predictor: { modes } }: NamedPredictor): void {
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
  readonly likelyCount: number;
  /** Whether every plugin behaves as HEVC, and HEVC's 35 modes are all there. */
  readonly isHevc: boolean;
  private readonly predictors: readonly NamedPredictor[];
  private readonly tables: (ModeTable | undefined)[] = new Array(2 * 25).fill(undefined);

  constructor(@inject(TOOLS) { predictors, padder, partitioner, referenceLines }: Tools) {
    predictors.forEach(checkModes);
    let id = 0;
    this.predictors = predictors;
    this.byOwner = predictors.map(({ name, predictor }, owner) =>
      predictor.modes.map((info, index) => new CodedMode(id++, owner, index, info, predictor, name)),
    );
    this.all = this.byOwner.flat();
    this.likelyCount = Math.max(...predictors.map(({ predictor }) => predictor.likelyModes ?? 3));
    const claims = [padder, partitioner, referenceLines, ...predictors.map(({ predictor }) => predictor)];
    this.isHevc = claims.every(({ hevc }) => hevc) && this.all.length === 35;
    for (const size of REGION_SIZES) {
      this.table(size, size, 'luma');
      this.table(size, size, 'chroma');
    }
  }

  /** For a region of this size in luma samples. */
  table(width: number, height: number, channel: Channel): ModeTable {
    const slot = (channel === 'luma' ? 0 : 25) + 5 * log2(width >> 2) + log2(height >> 2);
    return this.tables[slot] ?? this.build(slot, width, height, channel);
  }

  private build(slot: number, width: number, height: number, channel: Channel): ModeTable {
    const listed: CodedMode[] = [];
    const flagged: FlaggedModes[] = [];
    for (const [owner, { name, predictor }] of this.predictors.entries()) {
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
    const table = new ModeTable(this.all, listed, flagged);
    this.tables[slot] = table;
    return table;
  }
}
