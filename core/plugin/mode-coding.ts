import type { Block, Direction } from './block.js';
import type { KnownMode } from './decision.js';
import type { TreeNode } from './partitioner.js';
import type { Coder } from './syntax.js';

/** The listed modes that one channel is offered at one size. */
export interface ModeTable {
  /** Planar, DC, the directions clockwise from below-left, then any others. */
  readonly listed: readonly KnownMode[];
  /** Those with a direction, clockwise. */
  readonly fan: readonly KnownMode[];
  /** The modes with these roles and directions, or the nearest that there are. */
  readonly planar: KnownMode;
  readonly dc: KnownMode;
  readonly vertical: KnownMode;
  readonly horizontal: KnownMode;
  readonly upRight: KnownMode;
  /** A mode's place in `fan`, or −1. */
  placeInFan(mode: KnownMode): number;
  /** The mode `steps` further clockwise round the fan, whose two ends count once if they lie along one line. */
  turn(mode: KnownMode, steps: number): KnownMode;
  /** The mode nearest a direction; planar for none. */
  standInFor(direction: Direction | undefined): KnownMode;
}

/** The likely modes (MPM) of a region, likeliest first. */
export interface LikelyList {
  /** The first `count` are valid. */
  readonly modes: readonly KnownMode[];
  readonly count: number;
  /** Appends a mode of the table, unless it is there already or the list is full. */
  add(mode: KnownMode): void;
}

/** The chroma choice that repeats the luma mode. The others are numbered from 0. */
export const AS_LUMA = -1;

/**
 * How listed modes are signalled. A luma mode is an index into a list of likely modes, or else a remainder of even
 * length. Whatever a plugin leaves out is done as the base's own mode coding does it.
 */
export interface ModeCoding {
  /** The length of the likely list. */
  readonly likelyCount?: number;

  /** The regions whose modes a luma region looks to. */
  leftOf?(region: TreeNode): TreeNode | undefined;
  aboveOf?(region: TreeNode): TreeNode | undefined;

  /**
   * Fills the empty list, given the listed modes that stand for the two neighbours. The codec fills any places that
   * are left with planar, DC, vertical, horizontal and then the others. `block` is the region's first.
   */
  listLikely?(
    likely: LikelyList,
    left: KnownMode | undefined,
    above: KnownMode | undefined,
    table: ModeTable,
    block: Block,
  ): void;

  /** Set it if `listLikely` reads samples. */
  readonly readsSamples?: boolean;

  /** Codes whether the mode is in the list, and then its place there. */
  codeIsLikely?(coder: Coder, isLikely: boolean): boolean;
  codePlace?(coder: Coder, place: number, likely: LikelyList, region: TreeNode): number;

  /** How many chroma choices there are besides `AS_LUMA`, up to 32, and the mode of each. `luma` is that of `AS_LUMA`. */
  readonly chromaCount?: number;
  chromaMode?(choice: number, luma: KnownMode, table: ModeTable): KnownMode;
  codeChroma?(coder: Coder, choice: number): number;
}
