import { decodeStream } from '../../decoder/decoder.js';
import type { Results } from '../../experiment/results/summarise.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import type { FrameData } from './data.js';
import { FrameCache } from './frame-cache.js';
import { frameData } from './page.js';
import { reportPage } from './report-page.js';

/** How the inspector gets its pictures from the kept streams. */
export interface Inspection {
  readonly registry: PluginRegistry;
  /** Keeps the pictures for the next run. Only for results that this code and these plugins have just made. */
  readonly cache?: string;
}

/** The text of `report.html`. A stream that will not decode, for want of its plugin say, gets a note instead. */
export async function htmlReport(
  { summary, streams }: Results,
  { registry, cache }: Inspection,
): Promise<{ page: string; notes: string[] }> {
  const kept = cache === undefined ? undefined : new FrameCache(cache, summary);
  const frames: (FrameData | Promise<FrameData>)[] = [];
  const notes = new Set<string>();
  for (const stream of summary.streams) {
    const { variant, input, qp, file } = stream;
    const earlier = kept?.read(stream);
    if (earlier) {
      frames.push(earlier);
      continue;
    }
    try {
      const bytes = streams.get(file);
      if (!bytes) throw new Error('its stream is missing from streams/');
      for await (const frame of decodeStream([bytes], registry, { trace: 'blocks' })) {
        const packing = frameData(`${input}, QP ${qp}`, variant, frame).then((packed) => {
          kept?.write(stream, packed);
          return packed;
        });
        frames.push(packing);
        await frames.at(-2);
        break;
      }
    } catch (error) {
      notes.add(`${variant} cannot be shown: ${error instanceof Error ? error.message : error}`);
    }
  }
  return { page: reportPage(summary, await Promise.all(frames), [...notes]), notes: [...notes] };
}
