// The stand-in for a partitioner. It looks at every option offered, not only at those that the search gets to.
import { USUAL_SIDES } from '../../plugin/definition.js';
import {
  type Inheritance,
  NO_SPLIT,
  type Partitioner,
  type Split,
  type TreeNode,
  type TreeRule,
} from '../../plugin/partitioner.js';
import { splitProblem, stripsProblem } from '../../plugin/splits.js';
import { describeNode, Fault } from '../fault.js';
import { checkSkippedData, checkSyntax } from '../syntax.js';
import { requireDecided, undecidedSplit } from '../undecided.js';
import { override } from '../wrap.js';

const INHERITANCES: readonly Inheritance[] = ['unit', 'children', 'leaves'];

export const nameOption = (option: Split | Inheritance): string =>
  typeof option === 'string' ? `"${option}"` : `split "${option?.name}"`;

function checkSplits(
  where: string,
  node: TreeNode,
  splits: readonly Split[],
  mustSplit: string | false,
  problemWith = splitProblem,
): void {
  for (const [index, split] of splits.entries()) {
    if (!Array.isArray(split?.parts)) throw new Fault('illegal offer', `${where}: option ${index} is not a split`);
    const problem = split === NO_SPLIT ? undefined : problemWith(split, node.width, node.height);
    if (problem) throw new Fault('illegal split', `${where}: ${nameOption(split)} ${problem}`);
  }
  if (mustSplit && splits.every((split) => split === NO_SPLIT)) {
    throw new Fault('illegal offer', `${where}: no split is offered, but the node ${mustSplit}`);
  }
}

function guardRule<Option extends Split | Inheritance>(
  key: string,
  rule: TreeRule<Option>,
  held: Option,
  checkOffer: (where: string, node: TreeNode, offered: readonly Option[]) => void,
): TreeRule<Option> {
  const { code } = override(rule, {});
  const undecided = (node: TreeNode) => undecidedSplit(node, key === 'strips' ? ['mode', 'strips'] : []);
  const list = (options: readonly Option[]) => `[${options.map(nameOption).join(', ')}]`;
  return override(rule, {
    offers(node) {
      const where = `${key}.offers(), ${describeNode(node)}`;
      try {
        const answer = rule.offers(node);
        if (!Array.isArray(answer)) throw new Fault('illegal offer', `${where}: the answer must be a list`);
        const offered = [...answer];
        if (offered.length === 0) throw new Fault('illegal offer', `${where}: nothing is offered`);
        checkOffer(where, node, offered);
        const again = rule.offers(node);
        if (list(again) !== list(offered)) {
          const change = `on the same input, the answer goes from ${list(offered)} to ${list(again)}`;
          throw new Fault('hidden state or randomness', `${where}: ${change}`);
        }
        const remade = offered.find((option, index) => option !== again[index]);
        if (remade) throw new Fault('illegal offer', `${where}: ${nameOption(remade)} is made anew on each call`);
        requireDecided(where, undecided(node), () => list(rule.offers(node)));
        if (code && offered.length === 1) {
          const [only] = offered;
          checkSkippedData(`${key}.code(), ${describeNode(node)}`, only, (tape) => code(tape, node, offered, only));
        }
        return offered;
      } catch (error) {
        throw Fault.from(error, where);
      }
    },
    code:
      code &&
      ((coder, node, offered, chosen) => {
        const where = `${key}.code(), ${describeNode(node)}`;
        try {
          requireDecided(where, undecided(node), () =>
            checkSyntax<Option>({
              where,
              offered,
              held,
              name: nameOption,
              code: (tape, value) => code(tape, node, offered, value),
            }),
          );
          return code(coder, node, offered, chosen);
        } catch (error) {
          throw Fault.from(error, where);
        }
      }),
  });
}

export function guardPartitioner(partitioner: Partitioner): Partitioner {
  const { units, transforms, inheritance, strips, blockSides = USUAL_SIDES } = partitioner;
  return override(partitioner, {
    units: guardRule('units', units, NO_SPLIT, (where, node, splits) =>
      checkSplits(where, node, splits, (node.crossesRight || node.crossesBottom) && "crosses the picture's edge"),
    ),
    transforms:
      transforms &&
      guardRule('transforms', transforms, NO_SPLIT, (where, node, splits) => {
        const isTooLarge = Math.max(node.width, node.height) > blockSides[1];
        checkSplits(where, node, splits, isTooLarge && 'is larger than any transform');
      }),
    strips:
      strips &&
      guardRule('strips', strips, NO_SPLIT, (where, node, splits) => {
        if (splits[0] !== NO_SPLIT) throw new Fault('illegal offer', `${where}: NO_SPLIT must come first`);
        checkSplits(where, node, splits, false, stripsProblem);
      }),
    inheritance:
      inheritance &&
      guardRule('inheritance', inheritance, 'unit', (where, _node, offered) => {
        if (offered.every((option) => INHERITANCES.includes(option))) return;
        throw new Fault('illegal offer', `${where}: each option must be one of ${INHERITANCES.join(', ')}`);
      }),
  });
}
