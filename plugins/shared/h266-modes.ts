// H.266's 67 modes, for tools that derive modes and mix their predictions whatever the codec's listed modes are.
import type { Direction, KnownMode, PluginContext, Predictor } from 'intralab/plugin';
import { h266Directions } from '../predictors/angular/directions.js';
import intra from '../predictors/vvc-intra/index.js';
import { DC } from '../predictors/vvc-intra/recipes.js';
import { modeNumber } from '../transforms/lfnst/modes.js';

export function createH266Intra(context: PluginContext<unknown>): Predictor {
  return intra.create({ ...context, options: { pdpc: true, wideAngles: true, modesBySize: {} } }) as Predictor;
}

/** Planar and DC have none. */
export function directionOf(number: number): Direction | undefined {
  return number > DC ? h266Directions()[number - 2].direction : undefined;
}

/** Gives a function that finds the nearest number for each of one codec's modes. */
export function createNumbering(): (mode: KnownMode) => number {
  const numbers: number[] = [];
  return ({ id, role, direction }) => {
    numbers[id] ??= role === 'dc' ? DC : modeNumber(direction);
    return numbers[id];
  };
}
