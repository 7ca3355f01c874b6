interface Compared {
  readonly overall: { readonly metrics: Readonly<Record<string, { readonly helps?: number }>> };
}

/** Results of version 0.1 have bootstrap intervals, and keep the tables that they were written with. */
export const isOfFirstRelease = ({ comparisons }: { readonly comparisons: readonly Compared[] }) =>
  comparisons.some(({ overall }) => Object.values(overall.metrics).some(({ helps }) => helps === undefined));
