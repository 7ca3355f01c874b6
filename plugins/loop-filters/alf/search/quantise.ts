import { type Bits, bitsOf } from '../set-syntax.js';
import type { Equations } from './wiener.js';

export interface Quantised {
  readonly coefficients: number[];
  /** The change of the error, plus the coefficients' bits. */
  readonly cost: number;
}

/** Chooses coefficients by rate and distortion, from the values that the syntax has. */
export class Quantiser {
  private readonly bits: readonly number[];

  /** `values` rise, and hold 0. */
  constructor(
    private readonly values: readonly number[],
    code: (bits: Bits, value: number) => number,
  ) {
    this.bits = values.map((value) => bitsOf(code, value));
  }

  quantise(equations: Equations): Quantised {
    const places = Array.from(equations.solve(), (value) => this.nearest(value));
    while (this.improve(equations, places));
    const zeros = places.map(() => this.values.indexOf(0));
    const [found, none] = [places, zeros].map((list) => {
      const coefficients = list.map((place) => this.values[place]);
      return {
        coefficients,
        cost: list.reduce((sum, place) => sum + this.bits[place], equations.costAt(coefficients)),
      };
    });
    return found.cost < none.cost ? found : none;
  }

  private nearest(value: number): number {
    const { values } = this;
    let place = 0;
    while (place + 1 < values.length && 2 * value > values[place] + values[place + 1]) place++;
    return place;
  }

  /** Takes the best step of one coefficient or of two, since neighbouring taps see much the same and can trade. */
  private improve({ size, matrix, target }: Equations, places: number[]): boolean {
    const { values, bits } = this;
    const steps: { tap: number; place: number; change: number; cost: number }[] = [];
    for (let tap = 0; tap < size; tap++) {
      let slope = -target[tap];
      for (let j = 0; j < size; j++) slope += matrix[tap * size + j] * values[places[j]];
      for (let place = places[tap] - 1; place <= places[tap] + 1; place += 2) {
        if (place < 0 || place === values.length) continue;
        const change = values[place] - values[places[tap]];
        const cost = change * (2 * slope + change * matrix[tap * size + tap]) + bits[place] - bits[places[tap]];
        steps.push({ tap, place, change, cost });
      }
    }
    let least = -0.01;
    let best: typeof steps = [];
    for (let i = 0; i < steps.length; i++) {
      const a = steps[i];
      for (let j = 0; j <= i; j++) {
        const b = steps[j];
        if (a.tap === b.tap && i !== j) continue;
        const cost = i === j ? a.cost : a.cost + b.cost + 2 * a.change * b.change * matrix[a.tap * size + b.tap];
        if (cost >= least) continue;
        least = cost;
        best = [a, b];
      }
    }
    for (const { tap, place } of best) places[tap] = place;
    return best.length > 0;
  }
}
