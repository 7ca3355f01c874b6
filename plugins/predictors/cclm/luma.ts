// Luma at the places of chroma samples, H.266 8.4.5.2.14.

/** No subsampling; chroma between two luma rows; chroma on the upper of the two. The kernel has the same numbers. */
export const Siting = { full: 0, between: 1, onRow: 2 } as const;

/**
 * `at` is the first luma sample under the chroma sample. `left` and `up` lead from there to its neighbours, and are 0
 * where those are not available.
 */
export function lumaFor(
  siting: number,
  luma: Uint16Array,
  at: number,
  stride: number,
  left: number,
  up: number,
): number {
  if (siting === Siting.full) return luma[at];
  const below = at + stride;
  if (siting === Siting.onRow)
    return (luma[at + up] + luma[at + left] + 4 * luma[at] + luma[at + 1] + luma[below] + 4) >> 3;
  return (
    (luma[at + left] + 2 * luma[at] + luma[at + 1] + luma[below + left] + 2 * luma[below] + luma[below + 1] + 4) >> 3
  );
}
