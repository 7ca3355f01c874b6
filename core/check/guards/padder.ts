import type { PluginContext } from '../../plugin/definition.js';
import type { Padder } from '../../plugin/padder.js';
import { Auditor, type Remarks } from '../auditor.js';
import { override } from '../wrap.js';
import { lineZone } from '../zones.js';
import { gapMarker, watchLine } from './calls.js';

export function guardPadder(padder: Padder, context: PluginContext<unknown>, remarks: Remarks): Padder {
  const auditor = new Auditor(context, remarks);
  return override(padder, {
    pad(line, gaps, block, direction) {
      for (const { start, end } of gaps.all) for (let i = start; i < end; i++) line.samples[i] = gapMarker(i);
      const what = `pad() of line ${line.distance}${direction ? ` for direction (${direction.dx}, ${direction.dy})` : ''}`;
      const isOpen = (index: number) => gaps.all.some(({ start, end }) => index >= start && index < end);
      watchLine(
        auditor,
        { what, block, lines: (frame) => [lineZone(frame, block, line, gaps.all)] },
        line,
        { start: line.first, end: line.last + 1, isOpen },
        (given) => padder.pad(given, gaps, block, direction),
      );
    },
  });
}
