// The part of a predictor that searches: what it finds must reach the decoder through its syntax, and in no other way.
import { inspect } from 'node:util';
import type { PredictionBlock } from '../../codec/block.js';
import type { SampleBuffer } from '../../kernels/heap.js';
import type { Block } from '../../plugin/block.js';
import type { Predictor, Proposal, SourceSearch } from '../../plugin/predictor.js';
import { type Auditor, firstDifference } from '../auditor.js';
import { at, describeBlock, Fault } from '../fault.js';
import { withNoiseIn } from '../noise.js';
import { describeBins, misread, read, write } from '../tape.js';
import { override } from '../wrap.js';
import { linesOf } from './calls.js';
import { requireUnchanged } from './planes.js';

interface GuardedPredictor {
  name(mode: number): string;
  predict: Predictor['predict'];
  readonly scratch: SampleBuffer;
  /** Hears of each block that is searched. */
  onBlock(block: Block): void;
}

const describeData = (data: unknown): string => inspect(data, { breakLength: Infinity, maxArrayLength: 8 });

export function guardProposals(
  predictor: Predictor,
  auditor: Auditor,
  { name, predict, scratch, onBlock }: GuardedPredictor,
): Pick<Predictor, 'propose' | 'codeData' | 'codeProposal'> {
  const { propose, codeData, codeProposal } = override(predictor, {});
  if (!propose) return {};

  function predicted(block: Block, { mode, data }: Proposal, by = predict): Uint16Array {
    (block as PredictionBlock).data = data;
    by(mode, block, block.line(0), scratch);
    return scratch.samples.slice(0, block.width * block.height);
  }
  const predictUnwatched = predictor.predict.bind(predictor);

  function describeChange({ x, y, width }: Block, first: Uint16Array, second: Uint16Array): string | false {
    const i = firstDifference(first, second);
    return i >= 0 && `sample (${x + (i % width)}, ${y + Math.floor(i / width)}) goes from ${first[i]} to ${second[i]}`;
  }

  /** The proposal as the decoder gets it. */
  function sent(block: Block, { mode, data }: Proposal): Proposal & { bins: string; written: string } {
    const where = `${codeProposal ? 'codeProposal' : 'codeData'}() of ${name(mode)}, ${describeBlock(block)}`;
    const written = `${where}: ${describeData(data)} is written`;
    return at(where, () => {
      if (codeProposal) {
        const { bins } = write((coder) => codeProposal(coder, block, { mode, data }));
        const found = read(written, bins, (coder) => codeProposal(coder, block, undefined));
        if (found?.mode !== mode) throw misread(written, `the decoder reads ${found ? name(found.mode) : 'none'}`);
        return { mode, data: found.data, bins: describeBins(bins), written };
      }
      const { bins } = write((coder) => codeData?.(coder, block, mode, data));
      const found = read(written, bins, (coder) => codeData?.(coder, block, mode, undefined));
      return { mode, data: found, bins: describeBins(bins), written };
    });
  }

  /** The bins that pass a block on to the next predictor. */
  function declined(block: Block): string {
    const written = `codeProposal(), ${describeBlock(block)}: undefined is written`;
    const { bins, result } = write((coder) => codeProposal?.(coder, block, undefined));
    if (result !== undefined) throw misread(written, `it returns ${describeData(result)}`);
    return describeBins(bins);
  }

  function examine(block: Block, search: SourceSearch, proposals: readonly Proposal[]): void {
    const received = proposals.map((proposal) => {
      const expected = predicted(block, proposal);
      const { written, ...found } = sent(block, proposal);
      const change = at(written, () => describeChange(block, expected, predicted(block, found, predictUnwatched)));
      if (change) throw misread(written, `the decoder reads ${describeData(found.data)}, and ${change}`);
      return { found, expected };
    });
    withNoiseIn(search.source, auditor.maxValue, () => {
      propose?.(block, search);
      for (const { found, expected } of received) {
        const change = describeChange(block, expected, predicted(block, found, predictUnwatched));
        if (!change) continue;
        throw new Fault(
          'reads the source',
          `predict() of ${name(found.mode)}, ${describeBlock(block)}: uses what propose() saw. With the same data but ` +
            `another original, ${change}. Put all that it needs into the proposal's data, and send that in codeData()`,
        );
      }
    });
  }

  return {
    propose(block, search) {
      const where = `propose(), ${describeBlock(block)}`;
      onBlock(block);
      return at(where, () => {
        if (!auditor.isDue('propose()', block)) return propose(block, search);
        const proposals = requireUnchanged(where, block.planes, search.source, () => propose(block, search));
        if (!Array.isArray(proposals) || !proposals.every((proposal) => proposal?.mode in predictor.modes)) {
          const problem = `${describeData(proposals)} is no list of proposals, as in [{ mode: 0, data }]`;
          throw new Fault('illegal offer', `${where}: ${problem}`);
        }
        examine(block, search, proposals);
        return propose(block, search);
      });
    },
    codeProposal:
      codeProposal &&
      ((coder, block, held) =>
        auditor.watch(
          {
            what: held ? `codeProposal() of ${name(held.mode)}` : 'codeProposal()',
            block,
            isSyntax: true,
            lines: (frame) => linesOf(frame, block),
            run: () => `[${held ? sent(block, held).bins : declined(block)}]`,
          },
          () => codeProposal(coder, block, held),
        )),
    codeData:
      codeData &&
      ((coder, block, mode, data) =>
        auditor.watch(
          {
            what: `codeData() of ${name(mode)}`,
            block,
            isSyntax: true,
            lines: (frame) => linesOf(frame, block),
            run: () => `[${sent(block, { mode, data }).bins}]`,
          },
          () => codeData(coder, block, mode, data),
        )),
  };
}
