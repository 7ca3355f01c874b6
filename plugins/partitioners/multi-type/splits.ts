import type { Split } from 'intralab/plugin';

export function cut(name: string, isVertical: boolean, shares: readonly number[]): Split {
  let start = 0;
  const parts = shares.map((share): [number, number, number, number] => {
    start += share;
    return isVertical ? [start - share, 0, share, 1] : [0, start - share, 1, share];
  });
  return { name, parts };
}

/** Named for the direction of the cuts. */
export const HORIZONTAL_BINARY = cut('horizontal-binary', false, [0.5, 0.5]);
export const VERTICAL_BINARY = cut('vertical-binary', true, [0.5, 0.5]);
export const HORIZONTAL_TERNARY = cut('horizontal-ternary', false, [0.25, 0.5, 0.25]);
export const VERTICAL_TERNARY = cut('vertical-ternary', true, [0.25, 0.5, 0.25]);

export function isVertical(split: Split): boolean {
  return split === VERTICAL_BINARY || split === VERTICAL_TERNARY;
}

export function isTernary(split: Split): boolean {
  return split === HORIZONTAL_TERNARY || split === VERTICAL_TERNARY;
}
