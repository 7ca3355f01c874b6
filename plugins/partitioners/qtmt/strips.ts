// Intra sub-partitions (ISP), H.266 7.3.11.5: four strips either way, or two in a unit of 32 samples.
import { NO_SPLIT, type Split, type Syntax, type TreeRule } from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';
import { cut } from '../multi-type/splits.js';

function stripsOf(shares: readonly number[]): Split[] {
  return [NO_SPLIT, cut('horizontal', false, shares), cut('vertical', true, shares)];
}

const NONE = [NO_SPLIT];
const HALVES = stripsOf([0.5, 0.5]);
const QUARTERS = stripsOf([0.25, 0.25, 0.25, 0.25]);

export function createStrips(syntax: Syntax, qp: number, maxSize: number): TreeRule<Split> {
  const stripsFlag = syntax.flag(vvcContexts(qp, [33], [9]));
  const verticalFlag = syntax.flag(vvcContexts(qp, [43], [2]));
  return {
    offers({ width, height }) {
      if (width * height === 16 || Math.max(width, height) > maxSize) return NONE;
      return width * height === 32 ? HALVES : QUARTERS;
    },
    code(coder, _node, offered, chosen) {
      if (!stripsFlag.code(coder, chosen !== NO_SPLIT)) return NO_SPLIT;
      return offered[verticalFlag.code(coder, chosen === offered[2]) ? 2 : 1];
    },
  };
}
