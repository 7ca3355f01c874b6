import type { Block } from '../../plugin/block.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { Predictor } from '../../plugin/predictor.js';
import { Auditor, type Remarks } from '../auditor.js';
import { describeBlock, Fault } from '../fault.js';
import { checkSkipped } from '../syntax.js';
import { override } from '../wrap.js';
import { checkOffer, DISTANCES, watchDecision, watchPrediction, watchSyntax } from './calls.js';
import { guardProposals } from './proposals.js';

export function guardPredictor(predictor: Predictor, context: PluginContext<unknown>, remarks: Remarks): Predictor {
  const auditor = new Auditor(context, remarks);
  const scratch = context.kernels.createBuffer();
  const { applies, code, codeFlag, direction, score, offers } = override(predictor, {});
  const name = (mode: number) => `mode "${predictor.modes[mode]?.name ?? mode}"`;
  const predict: Predictor['predict'] = (mode, block, line, out) =>
    watchPrediction(auditor, { what: `predict() of ${name(mode)}`, block, line }, out, (spy) =>
      predictor.predict(mode, block, spy?.on(line) ?? line, spy?.on(out) ?? out),
    );
  const shapesMet = new Set<number>();
  const checkLoneMode = (block: Block): void => {
    if (!code || predictor.listed || !auditor.isDue('a skipped code()', block)) return;
    const offered = offers?.(block.region.width, block.region.height, block.channel) ?? [...predictor.modes.keys()];
    if (offered.length !== 1) return;
    checkSkipped(`code(), ${describeBlock(block)}`, (tape) => code(tape, block, offered, offered[0]));
  };
  return override(predictor, {
    ...guardProposals(predictor, auditor, { name, predict, scratch, onBlock: checkLoneMode }),
    predict(mode, block, line, out) {
      checkLoneMode(block);
      // The search takes only a promising mode to the farther lines, so a rare shape might never meet them.
      const shape = 128 * block.width + block.height;
      const others = shapesMet.has(shape) ? [] : DISTANCES;
      shapesMet.add(shape);
      for (const distance of others) predict(mode, block, block.line(distance), scratch);
      predict(mode, block, line, out);
    },
    offers:
      offers &&
      ((width, height, channel) => {
        const where = `offers() for ${width}×${height} ${channel}`;
        const [first, second] = [0, 1].map(() =>
          checkOffer(where, offers(width, height, channel), predictor.modes, 'modes'),
        );
        const change = `${where}: the answer goes from ${first} to ${second}`;
        if (first !== second) throw new Fault('hidden state or randomness', change);
        return offers(width, height, channel);
      }),
    applies: applies && ((block) => watchDecision(auditor, 'applies()', block, true, () => applies(block))),
    direction:
      direction &&
      ((mode, block) => {
        const what = `direction() of ${name(mode)}`;
        const found = watchDecision(auditor, what, block, false, () => direction(mode, block));
        if (!found || (Number.isInteger(found.dx) && Number.isInteger(found.dy))) return found;
        const problem = `(${found.dx}, ${found.dy}) is not two whole numbers`;
        throw new Fault('illegal direction', `${what}, ${describeBlock(block)}: ${problem}`);
      }),
    codeFlag:
      codeFlag &&
      ((coder, block, isUsed) =>
        watchSyntax(
          auditor,
          'codeFlag()',
          block,
          { offered: [false, true], held: false, name: String, code: (tape, is) => Boolean(codeFlag(tape, block, is)) },
          () => codeFlag(coder, block, isUsed),
        )),
    code:
      code &&
      ((coder, block, offered, mode) =>
        watchSyntax(
          auditor,
          'code()',
          block,
          { offered, held: offered[0], name, code: (tape, value) => code(tape, block, offered, value) },
          () => code(coder, block, offered, mode),
        )),
    score:
      score &&
      ((block, line, source, batch) => {
        score(block, line, source, batch);
        if (!auditor.isDue('score()', block)) return;
        for (let i = 0; i < batch.count; i++) {
          predict(batch.modes[i], block, line, scratch);
          const satd = context.kernels.satd(source, scratch, block.width, block.height);
          if (predictor.scoreIsEstimate || satd === batch.costs[i]) continue;
          throw new Fault(
            'wrong score',
            `score() of ${name(batch.modes[i])}, ${describeBlock(block)}: gives ${batch.costs[i]}, but the SATD of ` +
              `what predict() writes is ${satd}. If that is meant, set scoreIsEstimate`,
          );
        }
      }),
  });
}
