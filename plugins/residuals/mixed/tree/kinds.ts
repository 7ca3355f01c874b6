// The kinds of bin that are mixed outside the levels. Each is a run of one plugin's contexts, in the order in which that
// declares them. Bins of other plugins keep their own contexts, so any tool can join a codec with `mixed`.

/** What a bin of 1 says about its unit: the way of predicting it, or its transform. */
export type Topic = 'prediction' | 'transform' | 'other';

export interface Kind {
  readonly number: number;
  readonly plugin: string;
  /** The place of its first context among the plugin's. */
  readonly first: number;
  readonly topic: Topic;
  /** What the unit then counts as within the topic, from 1 up. */
  readonly label: number;
}

/** The plugin, the first context, the count of contexts, and the topic. */
type Run = readonly [string, number, number, Topic?];

const singles = (plugin: string, first: number, count: number, topic?: Topic): Run[] =>
  Array.from({ length: count }, (_, i) => [plugin, first + i, 1, topic]);

// biome-ignore format: a table
const SPLITS: readonly Run[] = [['qtmt', 0, 9], ['qtmt', 9, 6], ['qtmt', 15, 5], ['qtmt', 20, 2], ['qtmt', 22, 2]];
// biome-ignore format: a table
const OF_BOTH: readonly Run[] = [
  ...SPLITS, ['vvc-skip', 0, 2, 'transform'], ['lfnst', 0, 2, 'transform'], ['lfnst', 2, 1, 'transform'],
];
// biome-ignore format: a table
const OF_LUMA: readonly Run[] = [
  ...['dimd', 'timd', 'sgpm', 'eip', 'template-fusion', 'learned-predictor'].map((name): Run => [name, 0, 3, 'prediction']),
  ['mip', 0, 4, 'prediction'], ['eip', 3, 5], ['template-fusion', 3, 5],
  ...singles('fused-lines', 0, 4, 'prediction'), ...singles('qtmt', 24, 2, 'prediction'),
  ['ranked', 0, 16], ['ranked', 16, 16], ['vvc', 3, 1], ['vvc', 4, 2], ...singles('mts', 0, 4, 'transform'),
];
// biome-ignore format: a table
const OF_CHROMA: readonly Run[] = [
  ...singles('cccm', 0, 6, 'prediction'), ['cclm', 0, 1, 'prediction'], ['cclm', 1, 1], ['six-likely', 3, 1, 'prediction'],
  ['vvc', 6, 1], ['vvc', 7, 2], ['joint-chroma', 0, 3],
];

/** A kind has at most this many contexts, and a topic has fewer labels. */
export const MOST_CONTEXTS = 16;
export const LABELS = { prediction: 14, transform: 8 };
export const KIND_COUNT = 2 * OF_BOTH.length + OF_LUMA.length + OF_CHROMA.length;

/** By plugin and then by context. */
function tableOf(runs: readonly Run[], firstNumber: number): Map<string, Kind[]> {
  const table = new Map<string, Kind[]>();
  const labels = { prediction: 0, transform: 0, other: 0 };
  for (const [i, [plugin, first, count, topic = 'other']] of runs.entries()) {
    const kind = { number: firstNumber + i, plugin, first, topic, label: ++labels[topic] };
    const kinds = table.get(plugin) ?? [];
    for (let index = first; index < first + count; index++) kinds[index] = kind;
    table.set(plugin, kinds);
  }
  return table;
}

const LUMA = tableOf([...OF_BOTH, ...OF_LUMA], 0);
const CHROMA = tableOf([...OF_BOTH, ...OF_CHROMA], OF_BOTH.length + OF_LUMA.length);

/** A unit with both luma and chroma has luma's kinds first. */
export function kindOf(plugin: string, index: number, hasLuma: boolean): Kind | undefined {
  return (hasLuma ? LUMA.get(plugin)?.[index] : undefined) ?? CHROMA.get(plugin)?.[index];
}
