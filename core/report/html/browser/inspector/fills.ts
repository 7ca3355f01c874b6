/** The ways to colour blocks. Each has one scale for both panes, so that they compare. */
import type { TracedBlock } from '../../../../codec/trace.js';
import { shareText } from '../../../numbers.js';
import { filteredArea } from '../../packing.js';
import { element, swatch } from '../dom.js';
import { PALETTE } from '../theme.js';
import type { Frame } from './frames.js';
import { paletteOf } from './palettes.js';

export interface Fill {
  readonly label: string;
  /** Over a picture; 0.6 unless given. */
  readonly opacity?: number;
  colour(block: TracedBlock): string | undefined;
  /** The key for one pane, given the blocks that it shows. */
  legend(blocks: readonly TracedBlock[], frame: Frame): HTMLElement[];
}

const key = (...children: (HTMLElement | string)[]) => element('span', { className: 'key' }, ...children);

const distinct = (names: readonly string[]) => [...new Set(names)].sort();

/** The share of the visible picture, and of the shown blocks' bits, that the matching blocks have. */
function shares(blocks: readonly TracedBlock[], { data }: Frame, matches: (block: TracedBlock) => boolean): string {
  const { width, height } = data.format;
  let [area, bits, allBits] = [0, 0, 0];
  for (const block of blocks) {
    allBits += block.bits;
    if (!matches(block)) continue;
    area += Math.max(0, Math.min(block.width, width - block.x)) * Math.max(0, Math.min(block.height, height - block.y));
    bits += block.bits;
  }
  return `${shareText(area / (width * height))} of area, ${shareText(allBits && bits / allBits)} of bits`;
}

function byPredictor(all: readonly TracedBlock[]): Fill {
  const names = distinct(all.map(({ predictor }) => predictor));
  const colourOf = (name: string) => PALETTE[names.indexOf(name) % PALETTE.length];
  return {
    label: 'Predictor',
    colour: ({ predictor }) => colourOf(predictor),
    legend: (blocks, frame) =>
      distinct(blocks.map(({ predictor }) => predictor)).map((name) =>
        key(swatch(colourOf(name)), `${name}: ${shares(blocks, frame, ({ predictor }) => predictor === name)}`),
      ),
  };
}

const hue = (degrees: number) => `hsl(${2 * degrees} 80% 52%)`;
const GREYS = ['#20242b', '#ffffff', '#8b929c', '#5b4636', '#d9c7a3'];

/** Directions go round the colour wheel in half a turn; modes without one are neutral, by predictor. */
function byMode(all: readonly TracedBlock[]): Fill {
  const flat = (blocks: readonly TracedBlock[]) =>
    distinct(blocks.flatMap(({ direction, predictor }) => (direction ? [] : predictor)));
  const names = flat(all);
  const grey = (name: string) => GREYS[names.indexOf(name) % GREYS.length];
  const wheel = [0, 45, 90, 135].map((degrees, i) => key(swatch(hue(degrees)), '─╲│╱'[i]));
  return {
    label: 'Mode',
    colour: ({ direction, predictor }) =>
      direction ? hue(Math.round((Math.atan2(direction[1], direction[0]) * 180) / Math.PI) + 180) : grey(predictor),
    legend: (blocks) => [
      ...wheel.map((entry) => entry.cloneNode(true) as HTMLElement),
      ...flat(blocks).map((name) => key(swatch(grey(name)), name)),
    ],
  };
}

/** From dark to bright, so that it reads in grey too. */
const HEAT = [
  [13, 8, 60],
  [106, 23, 110],
  [200, 62, 76],
  [248, 148, 20],
  [250, 250, 160],
];

function heat(level: number): string {
  const position = Math.max(0, Math.min(1, level)) * (HEAT.length - 1);
  const index = Math.min(HEAT.length - 2, Math.floor(position));
  const mixed = HEAT[index].map((from, c) => Math.round(from + (position - index) * (HEAT[index + 1][c] - from)));
  return `rgb(${mixed.join(' ')})`;
}

const heatRamp = () => swatch(`linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(heat)})`, 'swatch ramp');

/** Bits a pixel, on a fixed logarithmic scale from 1/64 to 4. */
const BY_BITS: Fill = {
  label: 'Bits',
  // The picture's own brightness would read as bits.
  opacity: 0.9,
  colour: ({ bits, width, height }) => heat((Math.log2(bits / (width * height)) + 6) / 8),
  legend: () => [key('1/64', heatRamp(), '4 bits a pixel, logarithmic')],
};

/** On a fixed logarithmic scale from 1 to 32 colours. */
const BY_PALETTE_SIZE: Fill = {
  label: 'Palette size',
  opacity: 0.9,
  colour(block) {
    const palette = paletteOf(block);
    return palette && heat(Math.log2(palette.colours.length) / 5);
  },
  legend: () => [key('1', heatRamp(), '32 colours, logarithmic')],
};

function byTool(tool: string): Fill {
  const uses = ({ tools }: TracedBlock) => tools.includes(tool);
  return {
    label: `Uses ${tool}`,
    colour: (block) => (uses(block) ? PALETTE[1] : undefined),
    legend: (blocks, frame) => [key(swatch(PALETTE[1]), `${tool}: ${shares(blocks, frame, uses)}`)],
  };
}

/** The more of a block's samples the filter changed, the stronger the colour. */
function byFilter(filter: string): Fill {
  return {
    label: `Changed by ${filter}`,
    colour(block) {
      const share = filteredArea(block, filter) / (block.width * block.height);
      return share > 0 ? `hsl(25 100% ${90 - 50 * share}%)` : undefined;
    },
    legend(blocks, { data: { format } }) {
      const area = blocks.reduce((sum, block) => sum + filteredArea(block, filter), 0);
      const ramp = swatch('linear-gradient(to right, hsl(25 100% 90%), hsl(25 100% 40%))', 'swatch ramp');
      return [
        key('few', ramp, `all; ${filter} changed ${shareText(area / (format.width * format.height))} of samples`),
      ];
    },
  };
}

const NO_FILL: Fill = { label: 'Nothing', colour: () => undefined, legend: () => [] };

export function fillsFor(frames: readonly Frame[]): Fill[] {
  const all = frames.flatMap(({ blocks }) => blocks);
  const tools = distinct(all.flatMap(({ tools }) => tools));
  const filters = distinct(all.flatMap(({ filtered = {} }) => Object.keys(filtered)));
  const palettes = all.some(paletteOf) ? [BY_PALETTE_SIZE] : [];
  return [NO_FILL, byPredictor(all), byMode(all), BY_BITS, ...palettes, ...tools.map(byTool), ...filters.map(byFilter)];
}
