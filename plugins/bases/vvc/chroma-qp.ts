// The QPs of chroma: the tables of H.266 7.4.3.4, and the offsets of 8.7.1.
import { z } from 'intralab/plugin';

/** The corners of a line from luma's QP to chroma's. */
export type QpTable = readonly (readonly [number, number])[];

function isRising(points: QpTable): boolean {
  return points.every(([luma, chroma], i) =>
    i === 0 ? luma === chroma : luma > points[i - 1][0] && chroma >= points[i - 1][1],
  );
}

const qp = z.int().min(-12).max(63);
const offset = z.int().min(-12).max(12);
const table = z
  .array(z.tuple([qp, qp]))
  .min(2)
  .refine(isRising, 'the first point must have two equal QPs; after it luma must rise, and chroma must not fall');

export const options = z.object({
  chromaQpTables: z
    .array(table)
    .min(1)
    .max(3)
    // biome-ignore format: a table
    .default([
    [
      [17, 17],
      [27, 29],
      [32, 34],
      [44, 41],
    ],
  ]).describe('Corners [luma QP, chroma QP] for Cb, Cr and joint chroma; the first table serves any that is missing'),
  chromaQpOffsets: z
    .tuple([offset, offset, offset])
    .default([0, 0, -1])
    .describe('Added after the tables, for Cb, Cr and joint chroma'),
});

export type Options = z.output<typeof options>;

/** Before its first corner and after its last, the line has a slope of 1. */
function lookUp(points: QpTable, lumaQp: number): number {
  const index = points.findLastIndex(([luma]) => luma <= lumaQp);
  if (index < 0) return lumaQp;
  const [luma, chroma] = points[index];
  if (index === points.length - 1) return Math.min(chroma + lumaQp - luma, 63);
  const run = points[index + 1][0] - luma;
  const rise = points[index + 1][1] - chroma;
  return chroma + Math.floor((rise * (lumaQp - luma) + (run >> 1)) / run);
}

/** Of Cb, Cr and joint chroma. */
export function chromaQps({ chromaQpTables, chromaQpOffsets }: Options, lumaQp: number, bitDepth: number): number[] {
  return chromaQpOffsets.map((added, i) => {
    const mapped = lookUp(chromaQpTables[i] ?? chromaQpTables[0], lumaQp);
    return Math.min(Math.max(mapped + added, 48 - 6 * bitDepth), 63);
  });
}
