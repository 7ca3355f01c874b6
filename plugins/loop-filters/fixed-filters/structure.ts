// The structure tensor, as in RAISR: the direction of the gradients around a sample, their agreement and their strength.
import { boxSums } from '../guided-chroma/grid.js';

export const DIRECTIONS = 16;
export const STRENGTHS = 8;
/** No direction at all, or one of them at two degrees of agreement. */
export const BEARINGS = 1 + 2 * DIRECTIONS;

/** The products of each sample's two gradients, row after row. */
export interface Products {
  readonly width: number;
  readonly height: number;
  /** x² − y², 2xy and x² + y². The first two are a vector at twice the gradient's angle. */
  readonly grids: readonly [Float64Array, Float64Array, Float64Array];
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

  constructor(products: Products, radius: number) {
    const [cosines, sines, energies] = products.grids.map((grid) => boxSums(grid, products, radius));
    const area = (2 * radius + 1) ** 2;
    this.bearings = new Uint8Array(energies.length);
    this.strengths = new Uint8Array(energies.length);
    for (let at = 0; at < energies.length; at++) {
      const agreed = 16 * (cosines[at] * cosines[at] + sines[at] * sines[at]);
      const whole = energies[at] * energies[at];
      const agreement = Number(agreed > 3 * whole) + Number(agreed > 10 * whole);
      this.bearings[at] = agreement && 1 + DIRECTIONS * (agreement - 1) + sectorOf(cosines[at], sines[at]);
      this.strengths[at] = Math.min((32 - Math.clz32(Math.floor(energies[at] / (16 * area)))) >> 1, STRENGTHS - 1);
    }
  }
}
