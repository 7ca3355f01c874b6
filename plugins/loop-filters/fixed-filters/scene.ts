// A sample's taps and its classes. Everything is in 128ths of the quantiser's step, so one set of filters serves every QP.
import { RAMPS } from '../shrinkage/ramps.js';
import { SlidingTransform } from '../shrinkage/sliding.js';
import { type BlockMap, FILLS, SIZES } from './blocks.js';
import { BEARINGS, STRENGTHS, Structure } from './structure.js';

export const STEP_PARTS = 128;
const MARGIN = 8;

/** One of each pair of opposite places in a diamond, from the centre outwards. */
// biome-ignore format: a table
const DIAMOND = [
  [1, 0], [0, 1],
  [2, 0], [1, 1], [0, 2], [-1, 1],
  [3, 0], [2, 1], [1, 2], [0, 3], [-1, 2], [-2, 1],
  [4, 0], [3, 1], [2, 2], [1, 3], [0, 4], [-1, 3], [-2, 2], [-3, 1],
];
/** Differences are clipped to the first. The nearest pairs come again, clipped to the second. */
const [WIDE_CLIP, NARROW_CLIP] = [192, 32];
const NARROW_PAIRS = 6;

export const TAPS = DIAMOND.length + NARROW_PAIRS + 3 + 4 + RAMPS.length;
/** How many classes each classifier has, in the order of `classify`. */
export const CLASSES = [
  4,
  BEARINGS * STRENGTHS,
  BEARINGS * STRENGTHS,
  16 * SIZES * 3,
  STRENGTHS * STRENGTHS * FILLS,
  81 * 3,
];

const clip = (value: number, most: number): number => Math.min(Math.max(value, -most), most);

export interface Sample {
  readonly taps: Int32Array;
  readonly classes: Int32Array;
}

export class Scene implements Sample {
  readonly taps: Int32Array;
  readonly classes: Int32Array;
  readonly width: number;
  readonly height: number;
  private readonly stride: number;
  private readonly offsets: Int32Array;
  /** With margins. */
  private readonly luma: Int32Array;
  private readonly unfiltered: Int32Array;
  private readonly shrunk: readonly Int16Array[];
  private readonly near: Structure;
  private readonly far: Structure;

  /** `unfiltered` is luma before any loop filter. `step` is in 64ths of a sample value. */
  constructor(
    luma: ArrayLike<number>,
    unfiltered: ArrayLike<number>,
    private readonly blocks: BlockMap,
    readonly step: number,
    qp: number,
    transform = new SlidingTransform(step),
    { taps, classes }: Sample = { taps: new Int32Array(TAPS), classes: new Int32Array(CLASSES.length) },
  ) {
    [this.taps, this.classes] = [taps, classes];
    const { width, height } = blocks;
    const stride = width + 2 * MARGIN;
    [this.width, this.height, this.stride] = [width, height, stride];
    this.offsets = Int32Array.from(DIAMOND, ([x, y]) => y * stride + x);
    const samples = this.padded(luma);
    this.luma = this.inParts(samples);
    this.unfiltered = this.inParts(this.padded(unfiltered));
    const origin = MARGIN * stride + MARGIN;
    this.shrunk = transform.run({ samples, origin, stride, width, height }, RAMPS);
    const picture = { luma: this.luma, origin, stride, width, height };
    this.near = new Structure(picture, 1);
    this.far = new Structure(picture, 4);
    this.classes[0] = Number(qp >= 25) + Number(qp >= 30) + Number(qp >= 35);
  }

  /** Fills `taps` and `classes`. */
  moveTo(x: number, y: number): void {
    const { taps, luma, unfiltered, offsets, stride, blocks, shrunk } = this;
    const [at, cell] = [(y + MARGIN) * stride + x + MARGIN, y * blocks.width + x];
    const centre = luma[at];
    let tap = 0;
    for (let i = 0; i < offsets.length; i++) {
      const ahead = luma[at + offsets[i]] - centre;
      const behind = luma[at - offsets[i]] - centre;
      taps[tap++] = clip(ahead, WIDE_CLIP) + clip(behind, WIDE_CLIP);
      if (i < NARROW_PAIRS) taps[tap++] = 2 * (clip(ahead, NARROW_CLIP) + clip(behind, NARROW_CLIP));
    }
    // What the earlier filters changed, here and beside.
    taps[tap++] = 4 * clip(unfiltered[at] - centre, WIDE_CLIP);
    for (let i = 0; i < 2; i++) {
      const offset = offsets[i];
      const changes = unfiltered[at + offset] - luma[at + offset] + unfiltered[at - offset] - luma[at - offset];
      taps[tap++] = 2 * clip(changes, WIDE_CLIP);
      // The slope towards the block's nearest edge.
      const outwards = offset * Math.sign(i === 0 ? blocks.across[cell] : blocks.down[cell]);
      taps[tap++] = clip(luma[at + outwards] - centre, WIDE_CLIP) - clip(luma[at - outwards] - centre, WIDE_CLIP);
      taps[tap++] =
        clip(luma[at + 2 * outwards] - centre, WIDE_CLIP) - clip(luma[at - 2 * outwards] - centre, WIDE_CLIP);
    }
    for (let i = 0; i < shrunk.length; i++)
      taps[tap++] = clip(Math.round((16 * STEP_PARTS * shrunk[i][cell]) / this.step), 1024);
    this.classify(at, cell);
  }

  private classify(at: number, cell: number): void {
    const { classes, near, far, blocks, luma, offsets } = this;
    const fill = blocks.fills[cell];
    const place = 4 * Math.abs(blocks.across[cell]) + Math.abs(blocks.down[cell]);
    classes[1] = BEARINGS * near.strengths[cell] + near.bearings[cell];
    classes[2] = BEARINGS * far.strengths[cell] + far.bearings[cell];
    classes[3] = 16 * (SIZES * ((fill + 1) >> 1) + blocks.sizes[cell]) + place;
    classes[4] = STRENGTHS * (STRENGTHS * fill + far.strengths[cell]) + near.strengths[cell];
    // How sharply the sample stands out along each of four lines.
    let pattern = Math.min(Math.max(far.strengths[cell] - 2, 0) >> 1, 2);
    for (let line = 0; line < 4; line++) {
      const offset = offsets[line < 2 ? line : 2 * line - 1];
      const bend = Math.abs(luma[at + offset] + luma[at - offset] - 2 * luma[at]);
      pattern = 3 * pattern + Number(bend > 24) + Number(bend > 96);
    }
    classes[5] = pattern;
  }

  private inParts(samples: Uint16Array): Int32Array {
    const parts = new Int32Array(samples.length);
    for (let i = 0; i < parts.length; i++) parts[i] = Math.round((64 * STEP_PARTS * samples[i]) / this.step);
    return parts;
  }

  private padded(grid: ArrayLike<number>): Uint16Array {
    const { width, height } = this.blocks;
    const samples = new Uint16Array(this.stride * (height + 2 * MARGIN));
    for (let y = -MARGIN, at = 0; y < height + MARGIN; y++) {
      const row = Math.min(Math.max(y, 0), height - 1) * width;
      for (let x = -MARGIN; x < width + MARGIN; x++) samples[at++] = grid[row + Math.min(Math.max(x, 0), width - 1)];
    }
    return samples;
  }
}
