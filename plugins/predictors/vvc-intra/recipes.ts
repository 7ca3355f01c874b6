// How each of the 67 modes predicts a block of one shape: its direction there, its filters and its correction.
import { h266Slope } from '../angular/directions.js';

export const PLANAR = 0;
export const DC = 1;
export const MODE_COUNT = 67;
const HORIZONTAL = 18;
const UP_LEFT = 34;
const VERTICAL = 50;

/** A block and its line, as far as prediction depends on them. */
export interface Shape {
  readonly width: number;
  readonly height: number;
  readonly isLuma: boolean;
  readonly distance: number;
  readonly isStrip: boolean;
  /** The size that decides the wide angles: a strip's is its region's. */
  readonly outerWidth: number;
  readonly outerHeight: number;
  /** How many samples after the corner are read, along the row and down the column. The last one is repeated. */
  readonly rowLength: number;
  readonly columnLength: number;
}

export interface Tools {
  readonly wideAngles: boolean;
  readonly pdpc: boolean;
}

export interface Recipe {
  readonly fromLeft: boolean;
  /** In 32nds; 0 for planar and DC. */
  readonly slope: number;
  /** 16384 ÷ |slope|. */
  readonly inverse: number;
  /** Whether the line goes through the [1 2 1] filter first. */
  readonly smooth: boolean;
  readonly taps: 'sharp' | 'soft' | 'linear';
  /** The correction (PDPC) reaches 3 << scale samples into the block. There is none if this is negative. */
  readonly scale: number;
}

/** By the mean of the logarithms of the sides, less 2: how many modes from a straight one keep the sharp taps. */
const SHARP_WITHIN = [24, 14, 2, 0, 0];

function log2(value: number): number {
  return 31 - Math.clz32(value);
}

/** 8.4.5.2.7: modes that point past the end of the shorter side turn round. The result is from −12 to 80. */
function widened(mode: number, width: number, height: number): number {
  const ratio = Math.min(Math.abs(log2(width) - log2(height)), 4);
  const turned = ratio === 0 ? 0 : ratio === 1 ? 6 : 6 + 2 * ratio;
  if (width > height) return mode < 2 + turned ? mode + 65 : mode;
  return mode > 66 - turned ? mode - 65 : mode;
}

/** 8.4.5.2.6, with the filters of 8.4.5.2.13 and the scale of 8.4.5.2.15. */
export function recipeOf(mode: number, shape: Shape, tools: Tools): Recipe {
  const { width, height, isLuma, distance } = shape;
  const area = width * height;
  const mayFilter = isLuma && distance === 0 && !shape.isStrip;
  const maySmooth = mayFilter && area > 32;
  const isCorrected = tools.pdpc && distance === 0 && width >= 4 && height >= 4;
  let scale = isCorrected ? (log2(area) - 2) >> 2 : -1;
  if (mode <= DC) {
    return { fromLeft: false, slope: 0, inverse: 0, smooth: maySmooth && mode === PLANAR, taps: 'sharp', scale };
  }
  const angle = tools.wideAngles ? widened(mode, shape.outerWidth, shape.outerHeight) : mode;
  const fromLeft = angle < UP_LEFT;
  const steps = fromLeft ? HORIZONTAL - angle : angle - VERTICAL;
  const size = h266Slope(Math.abs(steps));
  const inverse = size === 0 ? 0 : ((16384 + (size >> 1)) / size) | 0;
  if (steps < 0) scale = -1;
  if (steps > 0 && isCorrected) scale = Math.min(2, log2(fromLeft ? width : height) + 8 - log2(3 * inverse - 2));
  const isWhole = size % 32 === 0;
  const isSoft = mayFilter && !isWhole && Math.abs(steps) > SHARP_WITHIN[Math.max((log2(area) >> 1) - 2, 0)];
  const taps = isLuma ? (isSoft ? 'soft' : 'sharp') : 'linear';
  return { fromLeft, slope: steps < 0 ? -size : size, inverse, smooth: maySmooth && isWhole && size > 0, taps, scale };
}
