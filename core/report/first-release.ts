import type { Summary } from '../experiment/summary.js';

/** Results of version 0.1 have bootstrap intervals, and keep the tables that they were written with. */
export const isOfFirstRelease = ({ comparisons }: Summary) =>
  comparisons.some(({ overall }) => Object.values(overall.metrics).some(({ helps }) => helps === undefined));
