// The structure tensor, as in RAISR: the direction of the gradients around a sample, their agreement and their strength.
import { clamp } from '../../shared/clamp.js';

export const DIRECTIONS = 16;
export const STRENGTHS = 8;
/** No direction at all, or one of them at two degrees of agreement. */
export const BEARINGS = 1 + 2 * DIRECTIONS;

/** Luma with a margin. */
export interface Padded {
  readonly luma: Int32Array;
  readonly origin: number;
  readonly stride: number;
  readonly width: number;
  readonly height: number;
}

const STEEPEST = 512;

/** Adds a row's x² − y², 2xy and x² + y² of the gradients, by column. The first two are a vector at twice their angle. */
function addRow(sums: Int32Array, { luma, origin, stride, width, height }: Padded, y: number, sign: number): void {
  for (let x = 0, at = origin + clamp(y, 0, height - 1) * stride; x < width; x++, at++) {
    const across = clamp(luma[at + 1] - luma[at - 1], -STEEPEST, STEEPEST);
    const down = clamp(luma[at + stride] - luma[at - stride], -STEEPEST, STEEPEST);
    sums[3 * x] += sign * (across * across - down * down);
    sums[3 * x + 1] += sign * 2 * across * down;
    sums[3 * x + 2] += sign * (across * across + down * down);
  }
}

/** The nearest of sixteen directions to a vector. */
function sectorOf(x: number, y: number): number {
  const [across, up] = [Math.abs(x), Math.abs(y)];
  const steepness =
    Number(5 * up > across) + Number(3 * up > 2 * across) + Number(2 * up > 3 * across) + Number(up > 5 * across);
  const half = x < 0 ? 8 - steepness : steepness;
  return y < 0 ? (DIRECTIONS - half) % DIRECTIONS : half;
}

export class Structure {
  readonly bearings: Uint8Array;
  /** One class for each doubling of the gradient. */
  readonly strengths: Uint8Array;

  /** The products are summed over the square around each sample, with those at the edges repeated outwards. */
  constructor(
    picture: Padded,
    private readonly radius: number,
  ) {
    const { width, height } = picture;
    this.bearings = new Uint8Array(width * height);
    this.strengths = new Uint8Array(width * height);
    const columns = new Int32Array(3 * width);
    for (let y = -radius; y < radius; y++) addRow(columns, picture, y, 1);
    for (let y = 0; y < height; y++) {
      addRow(columns, picture, y + radius, 1);
      this.classifyRow(columns, y * width, width);
      addRow(columns, picture, y - radius, -1);
    }
  }

  private classifyRow(columns: Int32Array, first: number, width: number): void {
    const { radius } = this;
    const area = (2 * radius + 1) ** 2;
    let [cosine, sine, energy] = [0, 0, 0];
    for (let x = -2 * radius; x < width; x++) {
      const entering = 3 * clamp(x + radius, 0, width - 1);
      cosine += columns[entering];
      sine += columns[entering + 1];
      energy += columns[entering + 2];
      if (x < 0) continue;
      const agreed = 16 * (cosine * cosine + sine * sine);
      const agreement = Number(agreed > 3 * (energy * energy)) + Number(agreed > 10 * (energy * energy));
      this.bearings[first + x] = agreement && 1 + DIRECTIONS * (agreement - 1) + sectorOf(cosine, sine);
      this.strengths[first + x] = Math.min((32 - Math.clz32(Math.floor(energy / (16 * area)))) >> 1, STRENGTHS - 1);
      const leaving = 3 * Math.max(x - radius, 0);
      cosine -= columns[leaving];
      sine -= columns[leaving + 1];
      energy -= columns[leaving + 2];
    }
  }
}
