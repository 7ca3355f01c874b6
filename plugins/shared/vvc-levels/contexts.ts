// How the contexts of the level syntax start in an intra slice, H.266 9.3.2.2.
import type { Syntax } from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';

/** In the order of assembly/records.ts. */
const ELEMENTS = [
  // sig_coeff_flag
  {
    initValues: [
      25, 19, 28, 14, 25, 20, 29, 30, 19, 37, 30, 38, 11, 38, 46, 54, 27, 39, 39, 39, 44, 39, 39, 39, 18, 39, 39, 39,
      27, 39, 39, 39, 0, 39, 39, 39, 25, 27, 28, 37, 34, 53, 53, 46, 19, 46, 38, 39, 52, 39, 39, 39, 11, 39, 39, 39, 19,
      39, 39, 39,
    ],
    shifts: [
      12, 9, 9, 10, 9, 9, 9, 10, 8, 8, 8, 10, 9, 13, 8, 8, 8, 8, 8, 5, 8, 0, 0, 0, 8, 8, 8, 8, 8, 0, 4, 4, 0, 0, 0, 0,
      12, 12, 9, 13, 4, 5, 8, 9, 8, 12, 12, 8, 4, 0, 0, 0, 8, 8, 8, 8, 4, 0, 0, 0,
    ],
  },
  // par_level_flag
  {
    initValues: [
      33, 25, 18, 26, 34, 27, 25, 26, 19, 42, 35, 33, 19, 27, 35, 35, 34, 42, 20, 43, 20, 33, 25, 26, 42, 19, 27, 26,
      50, 35, 20, 43,
    ],
    shifts: [
      8, 9, 12, 13, 13, 13, 10, 13, 13, 13, 13, 13, 13, 13, 13, 13, 10, 13, 13, 13, 13, 8, 12, 12, 12, 13, 13, 13, 13,
      13, 13, 13,
    ],
  },
  // abs_level_gtx_flag, above 1
  {
    initValues: [
      25, 25, 11, 27, 20, 21, 33, 12, 28, 21, 22, 34, 28, 29, 29, 30, 36, 29, 45, 30, 23, 40, 33, 27, 28, 21, 37, 36,
      37, 45, 38, 46,
    ],
    shifts: [
      9, 5, 10, 13, 13, 10, 9, 10, 13, 13, 13, 9, 10, 10, 10, 13, 8, 9, 10, 10, 13, 8, 8, 9, 12, 12, 10, 5, 9, 9, 9, 13,
    ],
  },
  // abs_level_gtx_flag, above 3
  {
    initValues: [
      25, 1, 40, 25, 33, 11, 17, 25, 25, 18, 4, 17, 33, 26, 19, 13, 33, 19, 20, 28, 22, 40, 9, 25, 18, 26, 35, 25, 26,
      35, 28, 37,
    ],
    shifts: [1, 5, 9, 9, 9, 6, 5, 9, 10, 10, 9, 9, 9, 9, 9, 9, 6, 8, 9, 9, 10, 1, 5, 8, 8, 9, 6, 6, 9, 8, 8, 9],
  },
  // last_sig_coeff_x_prefix
  {
    initValues: [13, 5, 4, 21, 14, 4, 6, 14, 21, 11, 14, 7, 14, 5, 11, 21, 30, 22, 13, 42, 12, 4, 3],
    shifts: [8, 5, 4, 5, 4, 4, 5, 4, 1, 0, 4, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 4, 4],
  },
  // last_sig_coeff_y_prefix
  {
    initValues: [13, 5, 4, 6, 13, 11, 14, 6, 5, 3, 14, 22, 6, 4, 3, 6, 22, 29, 20, 34, 12, 4, 3],
    shifts: [8, 5, 8, 5, 5, 4, 5, 5, 4, 0, 5, 4, 1, 0, 0, 1, 4, 0, 0, 0, 6, 5, 5],
  },
  // sb_coded_flag
  { initValues: [18, 31, 25, 15], shifts: [8, 5, 5, 8] },
];

/** Returns the number of the first context. */
export function declareContexts(syntax: Syntax, qp: number): number {
  return syntax.contexts(ELEMENTS.flatMap(({ initValues, shifts }) => vvcContexts(qp, initValues, shifts)));
}
