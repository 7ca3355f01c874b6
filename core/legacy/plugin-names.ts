/**
 * The names that were built in at the first release. An outside plugin from that time may bear the name of any plugin
 * built in since, so it is let take that name over.
 */
export const FIRST_BUILT_IN_NAMES: ReadonlySet<string> = new Set([
  ...['fixed', 'neighbour', 'reverse', 'substitute'],
  ...['multi-type', 'quadtree', 'uniform'],
  ...['angular', 'cross-component', 'dc', 'edge-slope', 'pdpc', 'planar', 'template'],
  ...['multi', 'single'],
]);
