import { decodeStream } from '../../decoder/decoder.js';
import type { Summary } from '../../experiment/summary.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import type { FrameData } from './data.js';
import { frameData } from './page.js';
import { reportPage } from './report-page.js';

/** The text of `report.html`. A stream that will not decode, for want of its plugin say, costs only its picture. */
export async function htmlReport(
  { summary, streams }: { summary: Summary; streams: ReadonlyMap<string, Uint8Array> },
  registry: PluginRegistry,
  onNote?: (note: string) => void,
): Promise<string> {
  const frames: Promise<FrameData>[] = [];
  const notes = new Set<string>();
  for (const { variant, input, qp, file } of summary.streams) {
    try {
      for await (const frame of decodeStream([streams.get(file) ?? new Uint8Array()], registry, { trace: 'blocks' })) {
        frames.push(frameData(`${input}, QP ${qp}`, variant, frame));
        await frames.at(-2);
        break;
      }
    } catch (error) {
      notes.add(`${variant} cannot be shown: ${error instanceof Error ? error.message : error}`);
    }
  }
  for (const note of notes) onNote?.(note);
  return reportPage(summary, await Promise.all(frames), [...notes]);
}
