import { PredictionBlock } from '../../codec/block.js';
import type { CodedBlock } from '../../codec/coded-block.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { ResidualMap, Transform, TransformBlock, TransformChoice } from '../../plugin/transform.js';
import { Auditor, type Remarks } from '../auditor.js';
import { at, describeBlock, Fault } from '../fault.js';
import { Sampler } from '../sampler.js';
import { checkSyntax } from '../syntax.js';
import { undecidedLevels } from '../undecided.js';
import { override } from '../wrap.js';
import { TransformBench } from './transform-bench.js';

/** A choice may go by the block's mode, so one that has met a shape is still examined again now and then. */
const BENCH_PERIOD = 307;

const nameChoice = (choice: TransformChoice | ResidualMap | undefined): string =>
  choice ? `transform "${choice.name}"` : 'no transform';

function problemWith(choice: TransformChoice): string | false {
  if (typeof choice?.name !== 'string') return 'a choice must be an object with a name';
  if (!choice.across !== !choice.down) return `${nameChoice(choice)} needs both across and down`;
  return (
    [choice.across, choice.down].some((bases) => bases && typeof bases.address !== 'function') &&
    `the bases of ${nameChoice(choice)} must come from kernels.createBases()`
  );
}

export function guardTransform(transform: Transform, context: PluginContext<unknown>, remarks: Remarks): Transform {
  const auditor = new Auditor(context, remarks);
  const sampler = new Sampler(BENCH_PERIOD);
  /** Tells the auditor what is available to a transform block. */
  const surroundings = context.resolve(PredictionBlock);
  const { implies, offers, code, impliesMap, jointMaps = [], codeIsJoint } = override(transform, {});
  const isLate = transform.admits !== undefined;
  let bench: TransformBench | undefined;
  const benchFor = (choice: object, { shape }: TransformBlock): TransformBench | undefined => {
    bench ??= new TransformBench(context);
    return sampler.isDue(choice, shape) ? bench : undefined;
  };

  function watch<T>(what: string, block: TransformBlock, hasLevels: boolean, run: () => string, real: () => T): T {
    surroundings.expire();
    surroundings.moveTo((block as CodedBlock).node, block.plane);
    const undecided = () => (hasLevels ? [] : undecidedLevels(block as CodedBlock));
    return auditor.watch(
      { what, block: surroundings, isSyntax: what !== 'impliesMap()', lines: () => [], undecided, run },
      real,
    );
  }

  function watchChoices(
    what: string,
    block: TransformBlock,
    hasLevels: boolean,
    list: () => readonly TransformChoice[],
  ) {
    const illegal = (problem: string) => new Fault('illegal offer', `${what}, ${describeBlock(block)}: ${problem}`);
    const run = (): string => {
      const answer = list();
      if (!Array.isArray(answer)) throw illegal('the answer must be a list');
      return `[${answer.map(nameChoice).join(', ')}]`;
    };
    const choices = watch(what, block, hasLevels, run, list);
    for (const choice of choices) {
      const problem = problemWith(choice);
      if (problem) throw illegal(problem);
      const due = benchFor(choice, block);
      if (due && !list().includes(choice)) throw illegal(`${nameChoice(choice)} is made anew on each call`);
      due?.examineChoice(choice, block as CodedBlock);
    }
    return choices;
  }

  return override(transform, {
    implies: implies && ((block) => watchChoices('implies()', block, false, () => [implies(block) ?? []].flat())[0]),
    offers: offers && ((block) => watchChoices('offers()', block, isLate, () => offers(block))),
    code:
      code &&
      ((coder, block, offered, chosen) => {
        const run = () =>
          checkSyntax<TransformChoice | undefined>({
            where: `code(), ${describeBlock(block)}`,
            offered: [undefined, ...offered],
            held: undefined,
            name: nameChoice,
            code: (tape, value) => code(tape, block, offered, value),
          });
        return watch('code()', block, isLate, run, () => code(coder, block, offered, chosen));
      }),
    // A plugin with joint maps alone is shown no block in any other way.
    impliesMap:
      impliesMap || jointMaps.length > 0
        ? (block) => {
            const find = () => impliesMap?.(block);
            const implied = watch('impliesMap()', block, true, () => nameChoice(find()), find);
            for (const map of implied ? [...jointMaps, implied] : jointMaps)
              benchFor(map, block)?.examineMap(map, block as CodedBlock);
            return implied && find();
          }
        : undefined,
    codeIsJoint:
      codeIsJoint &&
      ((coder, map, isJoint) => {
        const where = `codeIsJoint() of map "${map.name}"`;
        return at(where, () => {
          checkSyntax({
            where,
            offered: [false, true],
            held: false,
            name: String,
            code: (tape, is) => Boolean(codeIsJoint(tape, map, is)),
          });
          return codeIsJoint(coder, map, isJoint);
        });
      }),
  });
}
