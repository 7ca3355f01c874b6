import type { Frame } from '../../codec/frame.js';
import { TOOLS } from '../../codec/setup.js';
import type { LikelyModes } from '../../codec/syntax/likely-modes.js';
import type { KnownMode } from '../../plugin/decision.js';
import type { PluginContext } from '../../plugin/definition.js';
import { AS_LUMA, type ModeCoding, type ModeTable } from '../../plugin/mode-coding.js';
import type { TreeNode } from '../../plugin/partitioner.js';
import type { Coder } from '../../plugin/syntax.js';
import { Auditor, type Remarks } from '../auditor.js';
import { at, describeBlock, describeNode, Fault } from '../fault.js';
import { Sampler } from '../sampler.js';
import { type Choice, checkSyntax } from '../syntax.js';
import { requireDecided, undecidedSplit } from '../undecided.js';
import { override } from '../wrap.js';
import { linesOf } from './calls.js';

const BLIND = 'a mode coding may read only if it sets readsSamples';

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const nameMode = (mode: KnownMode | undefined): string => (mode?.name ? `mode "${mode.name}"` : String(mode));

function requireListed(where: string, mode: KnownMode, table: ModeTable): void {
  if (table.listed.includes(mode)) return;
  const advice = 'Take modes from the arguments; table.standInFor() gives the nearest to a direction';
  throw new Fault(
    'illegal offer',
    `${where}: ${nameMode(mode)} is not in this block's table of listed modes. ${advice}`,
  );
}

function guardNeighbour(key: string, find: ModeCoding['leftOf']): ModeCoding['leftOf'] {
  return (
    find &&
    ((region) => {
      const where = `${key}(), ${describeNode(region)}`;
      const found = at(where, () => find(region));
      if (found === undefined || region.regionAt(found.x, found.y, 'luma') === found) return found;
      const problem = `the ${describeNode(found)} is no region that is coded before it. Use region.regionAt()`;
      throw new Fault('goes by a decision too early', `${where}: ${problem}`);
    })
  );
}

export function guardModeCoding(coding: ModeCoding, context: PluginContext<unknown>, remarks: Remarks): ModeCoding {
  const auditor = new Auditor(context, remarks);
  const sampler = new Sampler();
  const { leftOf, aboveOf, listLikely, codeIsLikely, codePlace, chromaMode, codeChroma } = override(coding, {});
  function watchCode<Option>(coder: Coder, value: Option, choice: Choice<Option>): Option {
    return at(choice.where, () => {
      if (sampler.isDue(choice.where, 0)) checkSyntax(choice);
      return choice.code(coder, value);
    });
  }
  const undecided = (region: TreeNode) => undecidedSplit(region, ['mode', 'likelyAs']);

  return override(coding, {
    leftOf: guardNeighbour('leftOf', leftOf),
    aboveOf: guardNeighbour('aboveOf', aboveOf),
    listLikely:
      listLikely &&
      ((likely, left, above, table, block) => {
        const run = () => {
          (likely as LikelyModes).count = 0;
          listLikely(likely, left, above, table, block);
          const modes = likely.modes.slice(0, likely.count);
          for (const mode of modes) requireListed(`listLikely(), ${describeBlock(block)}`, mode, table);
          return `[${modes.map(nameMode).join(', ')}]`;
        };
        const reach = coding.readsSamples
          ? { lines: (frame: Frame) => linesOf(frame, block) }
          : { lines: () => [], blindBecause: BLIND };
        auditor.watch({ what: 'listLikely()', block, isSyntax: true, run, ...reach }, run);
      }),
    codeIsLikely:
      codeIsLikely &&
      ((coder, isLikely) =>
        watchCode(coder, isLikely, {
          where: 'codeIsLikely()',
          offered: [false, true],
          held: false,
          name: String,
          code: (tape, value) => Boolean(codeIsLikely(tape, value)),
        })),
    codePlace:
      codePlace &&
      ((coder, place, likely, region) => {
        const where = `codePlace(), ${describeNode(region)}`;
        const code = (tape: Coder, value: number) => codePlace(tape, value, likely, region);
        const choice = {
          where,
          offered: upTo(likely.count),
          held: -1,
          name: (value: number) => `place ${value}`,
          code,
        };
        return at(where, () => {
          if (sampler.isDue('codePlace()', likely.count))
            requireDecided(where, undecided(region), () => checkSyntax(choice));
          return code(coder, place);
        });
      }),
    chromaMode:
      chromaMode &&
      ((choice, luma, table) => {
        const where = `chromaMode() of choice ${choice} beside luma's ${nameMode(luma)}`;
        const mode = at(where, () => chromaMode(choice, luma, table));
        requireListed(where, mode, table);
        return mode;
      }),
    codeChroma:
      codeChroma &&
      ((coder, choice) =>
        watchCode(coder, choice, {
          where: 'codeChroma()',
          offered: [AS_LUMA, ...upTo(context.resolve(TOOLS).modeCoding.chromaCount)],
          held: 0,
          name: (value) => (value === AS_LUMA ? 'AS_LUMA' : `choice ${value}`),
          code: codeChroma,
        })),
  });
}
