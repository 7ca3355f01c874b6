import type { Frame } from '../../codec/frame.js';
import type { PluginContext } from '../../plugin/definition.js';
import type { ReferenceLines } from '../../plugin/reference-lines.js';
import { Auditor, type Remarks } from '../auditor.js';
import { describeBlock, Fault } from '../fault.js';
import { checkSkippedData } from '../syntax.js';
import { override } from '../wrap.js';
import { lineZone } from '../zones.js';
import { checkOffer, watchDecision, watchLine, watchPrediction, watchSyntax } from './calls.js';

export function guardReferenceLines(
  lines: ReferenceLines,
  context: PluginContext<unknown>,
  remarks: Remarks,
): ReferenceLines {
  const auditor = new Auditor(context, remarks);
  const { predict, offers, code, codeFirst, extend } = override(lines, {});
  const name = (choice: number) => `choice "${lines.choices?.[choice] ?? choice}"`;
  return override(lines, {
    predict:
      predict &&
      ((choice, block, prediction, out) => {
        const what = `predict() of ${name(choice)} with mode "${prediction.mode.name}"`;
        watchPrediction(auditor, { what, block }, out, (spy) =>
          predict(choice, block, prediction, spy?.on(out) ?? out),
        );
      }),
    offers:
      offers &&
      ((block, mode, isLikely) => {
        const what = `offers() for mode "${mode.name}"`;
        const offered = watchDecision(auditor, what, block, true, () => offers(block, mode, isLikely));
        const where = `${what}, ${describeBlock(block)}`;
        checkOffer(where, offered, lines.choices ?? [], 'choices');
        if (offered.length === 0) throw new Fault('illegal offer', `${where}: nothing is offered`);
        if (code && !codeFirst && offered.length === 1 && auditor.isDue('a skipped code()', block)) {
          const [only] = offered;
          checkSkippedData(`code(), ${describeBlock(block)}`, only, (tape) => code(tape, block, offered, only));
        }
        return offered;
      }),
    code:
      code &&
      ((coder, block, offered, choice) =>
        watchSyntax(
          auditor,
          'code()',
          block,
          { offered, held: 0, name, code: (tape, value) => code(tape, block, offered, value) },
          () => code(coder, block, offered, choice),
        )),
    codeFirst:
      codeFirst &&
      ((coder, block, choice) =>
        // Only the plugin knows which choices it can signal for this block.
        watchSyntax(
          auditor,
          'codeFirst()',
          block,
          { offered: [choice], held: 0, name, code: (tape, value) => codeFirst(tape, block, value) },
          () => codeFirst(coder, block, choice),
        )),
    extend:
      extend &&
      ((line, block) => {
        const { first, last, overhang, distance } = line;
        const zones = (frame: Frame) => [{ ...lineZone(frame, block, line), isWritable: true }];
        watchLine(
          auditor,
          { what: `extend() of line ${distance}`, block, lines: zones },
          line,
          { start: first - overhang, end: last + overhang + 1, isOpen: (index) => index < first || index > last },
          (given) => extend(given, block),
        );
      }),
  });
}
