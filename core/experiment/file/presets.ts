// Test conditions that a field has agreed on, as data.
import type { BitDepth } from '../../picture/picture.js';

export interface TestSequence {
  readonly name: string;
  /** Another name that its file goes by. */
  readonly alias?: string;
  readonly class: string;
  readonly width: number;
  readonly height: number;
  readonly frameRate: number;
  /** Of the file, which is 4:2:0. */
  readonly bitDepth: number;
  /** How many frames are taken from the start of the file, which may hold more. */
  readonly span: number;
}

export interface Preset {
  /** The depth at which everything is coded and measured. */
  readonly bitDepth: BitDepth;
  readonly frameStep: number;
  readonly classesOutsideOverall: readonly string[];
  /** In the order of the field's tables. */
  readonly sequences: readonly TestSequence[];
}

type Row = [
  name: string,
  group: string,
  width: number,
  height: number,
  rate: number,
  depth: number,
  span: number,
  alias?: string,
];

/** The sequences of JVET's common test conditions for video of standard dynamic range. */
const JVET_SEQUENCES: readonly Row[] = [
  ['Tango2', 'A1', 3840, 2160, 60, 10, 294],
  ['FoodMarket4', 'A1', 3840, 2160, 60, 10, 300],
  ['Campfire', 'A1', 3840, 2160, 30, 10, 300],
  ['CatRobot', 'A2', 3840, 2160, 60, 10, 300, 'CatRobot1'],
  ['DaylightRoad2', 'A2', 3840, 2160, 60, 10, 300],
  ['ParkRunning3', 'A2', 3840, 2160, 50, 10, 300],
  ['MarketPlace', 'B', 1920, 1080, 60, 10, 600],
  ['RitualDance', 'B', 1920, 1080, 60, 10, 600],
  ['Cactus', 'B', 1920, 1080, 50, 8, 500],
  ['BasketballDrive', 'B', 1920, 1080, 50, 8, 500],
  ['BQTerrace', 'B', 1920, 1080, 60, 8, 600],
  ['BasketballDrill', 'C', 832, 480, 50, 8, 500],
  ['BQMall', 'C', 832, 480, 60, 8, 600],
  ['PartyScene', 'C', 832, 480, 50, 8, 500],
  ['RaceHorsesC', 'C', 832, 480, 30, 8, 300, 'RaceHorses'],
  ['BasketballPass', 'D', 416, 240, 50, 8, 500],
  ['BQSquare', 'D', 416, 240, 60, 8, 600],
  ['BlowingBubbles', 'D', 416, 240, 50, 8, 500],
  ['RaceHorses', 'D', 416, 240, 30, 8, 300, 'RaceHorsesD'],
  ['FourPeople', 'E', 1280, 720, 60, 8, 600],
  ['Johnny', 'E', 1280, 720, 60, 8, 600],
  ['KristenAndSara', 'E', 1280, 720, 60, 8, 600],
  ['BasketballDrillText', 'F', 832, 480, 50, 8, 500],
  ['ArenaOfValor', 'F', 1920, 1080, 60, 8, 600],
  ['SlideEditing', 'F', 1280, 720, 30, 8, 300],
  ['SlideShow', 'F', 1280, 720, 20, 8, 500],
];

export const PRESETS = {
  'jvet-ai': {
    bitDepth: 10,
    frameStep: 8,
    classesOutsideOverall: ['D', 'F'],
    sequences: JVET_SEQUENCES.map(([name, group, width, height, frameRate, bitDepth, span, alias]) => ({
      name,
      alias,
      class: group,
      width,
      height,
      frameRate,
      bitDepth,
      span,
    })),
  },
} satisfies Record<string, Preset>;

export const PRESET_NAMES = Object.keys(PRESETS) as (keyof typeof PRESETS)[];
