import type { InputSummary } from '../summary.js';

/** The items but those whose input has the same samples as an earlier one's. A picture listed twice is one picture. */
export function withoutRepeats<Item>(items: readonly Item[], inputOf: (item: Item) => InputSummary): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => {
    const { hash, format } = inputOf(item);
    const samples = `${hash} ${format.width} ${format.bitDepth}`;
    return !seen.has(samples) && seen.add(samples);
  });
}
