// `elements.csv` and `blocks.csv`, line by line. Each row has a variant's figures, then its reference's.
import type { Summary } from '../../experiment/summary.js';
import { csvLine } from '../csv.js';
import { bitsOf, elementsOf, pairsOf, sizesOf, toolsOf, useOf } from './pairs.js';

function* sidesOf({ breakdowns = [], comparisons }: Summary) {
  for (const { variant, against, qps } of pairsOf(breakdowns, comparisons)) {
    for (const { qp, own, reference } of qps) yield { key: [variant, against, qp], own, reference };
  }
}

function* elementsCsv(summary: Summary): Generator<string> {
  yield 'variant,against,qp,element,bits,against_bits\n';
  for (const { key, own, reference } of sidesOf(summary)) {
    for (const element of elementsOf([own, reference])) {
      yield csvLine([...key, element, bitsOf(own, element), reference && bitsOf(reference, element)]);
    }
  }
}

function* blocksCsv(summary: Summary): Generator<string> {
  yield 'variant,against,qp,tool,size,luma_area,chroma_area,bits,against_luma_area,against_chroma_area,against_bits\n';
  for (const { key, own, reference } of sidesOf(summary)) {
    for (const tool of toolsOf([own, reference])) {
      for (const size of sizesOf([own, reference], tool)) {
        const beside = reference ? useOf(reference, tool, size) : [null, null, null];
        yield csvLine([...key, tool, size, ...useOf(own, tool, size), ...beside]);
      }
    }
  }
}

/** By name. Results without a breakdown have neither file. */
export function breakdownFiles(summary: Summary): [name: string, lines: Iterable<string>][] {
  if (!summary.breakdowns?.length) return [];
  return [
    ['elements.csv', elementsCsv(summary)],
    ['blocks.csv', blocksCsv(summary)],
  ];
}
