import type { Direction } from '../plugin/block.js';
import type { KnownMode } from '../plugin/decision.js';
import type { ModeTable as PublicTable } from '../plugin/mode-coding.js';
import type { Predictor } from '../plugin/predictor.js';
import { bearingDistance, bearingOf, HALF_TURN, LEFT, UP, UP_RIGHT } from './directions.js';
import type { CodedMode } from './modes.js';

/** The modes that one predictor with a flag of its own offers. */
export interface FlaggedModes {
  readonly owner: number;
  readonly predictor: Predictor;
  readonly modes: readonly CodedMode[];
  readonly indices: readonly number[];
}

/** The modes offered to one channel at one size. */
export class ModeTable implements PublicTable {
  /** In the order of the remainder code: planar, DC, the directions clockwise, any others. */
  readonly listed: readonly CodedMode[];
  readonly listedCount: number;
  /** The listed modes with a direction, clockwise. */
  readonly fan: readonly CodedMode[];
  readonly undirected: readonly CodedMode[];
  /** Planar, DC, vertical and horizontal, then all other listed modes: what fills a list of likely modes. */
  readonly defaults: readonly CodedMode[];
  readonly planar: CodedMode;
  readonly dc: CodedMode;
  readonly vertical: CodedMode;
  readonly horizontal: CodedMode;
  readonly upRight: CodedMode;
  /** By mode id: the place in `listed`, and in `fan`; −1 if not there. */
  readonly ranks: Int16Array;
  readonly fanPlaces: Int16Array;
  /** By mode id: the mode itself if listed here, else the nearest that is. */
  private readonly standIns: readonly CodedMode[];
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
    this.listedCount = this.listed.length;
    this.undirected = this.listed.filter(({ direction }) => direction === undefined);
    const toward = (direction: Direction): CodedMode => this.nearest(direction) ?? this.listed[0];
    this.defaults = distinct([planar, dc, toward(UP), toward(LEFT), ...this.listed]);
    this.planar = this.defaults[0];
    this.dc = dc ?? this.planar;
    this.vertical = toward(UP);
    this.horizontal = toward(LEFT);
    this.upRight = toward(UP_RIGHT);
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

  standInOf(mode: CodedMode | undefined): CodedMode | undefined {
    return mode && this.standIns[mode.id];
  }

  placeInFan(mode: KnownMode): number {
    return this.fanPlaces[mode.id];
  }

  turn(mode: KnownMode, steps: number): CodedMode {
    if (this.fanPlaces[mode.id] < 0) return mode as CodedMode;
    return this.fan[(this.fanPlaces[mode.id] + steps + Math.abs(steps) * this.fanPeriod) % this.fanPeriod];
  }

  private nearest(direction: Direction): CodedMode | undefined {
    const { fan } = this;
    const bearing = bearingOf(direction);
    let nearest: CodedMode | undefined;
    let least = 1 << 20;
    // The nearest lies next to the bearing, or next to it turned by half or all of a circle.
    for (let turn = -2 * HALF_TURN; turn <= 2 * HALF_TURN && fan.length > 0; turn += HALF_TURN) {
      const after = this.firstFrom(bearing + turn);
      for (let place = Math.max(after - 1, 0); place <= after && place < fan.length; place++) {
        const distance = bearingDistance(bearing, fan[place].bearing);
        if (distance < least) nearest = fan[place];
        least = Math.min(least, distance);
      }
    }
    return nearest && fan[this.firstFrom(nearest.bearing)];
  }

  /** The place in the fan of the first mode with this bearing or a greater one. */
  private firstFrom(bearing: number): number {
    const { fan } = this;
    let low = bearing > fan[fan.length - 1].bearing ? fan.length : 0;
    for (let high = bearing <= fan[0].bearing ? 0 : fan.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (fan[middle].bearing < bearing) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
