// Results of version 0.1 have bootstrap intervals, and keep the tables that they were written with.
// They are told by what they lack.

interface Judged {
  readonly helps?: number;
  readonly verdict: string;
}

interface Compared {
  readonly overall: { readonly metrics: Readonly<Record<string, Judged>> };
}

export const isFirstMean = ({ helps }: Judged): boolean => helps === undefined;

export const isOfFirstRelease = ({ comparisons }: { readonly comparisons: readonly Compared[] }): boolean =>
  comparisons.some(({ overall }) => Object.values(overall.metrics).some(isFirstMean));

/** The words that such a mean was given. Any later one has none here. */
export const firstVerdict = (mean: Judged): string | undefined => (isFirstMean(mean) ? mean.verdict : undefined);

/** Their codecs do not say where they depart from their base, so the shares of all tools are shown. */
export const showsAllTools = (codecs: readonly { readonly departures?: readonly string[] }[]): boolean =>
  codecs.some(({ departures }) => !departures);
