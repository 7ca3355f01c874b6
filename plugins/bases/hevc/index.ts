// H.265, all intra. With its default plugins the stream conforms, and any HEVC decoder gives the same samples.
import { type ChromaFormat, defineBase } from 'intralab/plugin';
import { defaults } from './defaults.js';
import { EFFORT_LIMITS } from './efforts.js';
import { headerOf, NalType } from './nal.js';
import { HevcReader } from './reader.js';
import { codeUnit } from './unit.js';
import { createWriter } from './writer.js';

/** H.265 table 8-10, from QP 30 to 43. */
const CHROMA_QPS = [29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37];

function chromaQp(qp: number, chroma: ChromaFormat): number {
  return chroma !== '420' || qp < 30 ? qp : (CHROMA_QPS[qp - 30] ?? qp - 6);
}

export default defineBase({
  name: 'hevc',
  version: '1',
  description: 'H.265, as strong as HM',
  maxQp: 51,
  defaults,
  stream: {
    descriptionHeader: headerOf(NalType.description),
    endHeader: headerOf(NalType.end),
    carriedFilters: ['sao'],
    // A stream opens with a parameter set, a delimiter or a message.
    recognises: (header) => header >> 9 >= NalType.videoParameters && header >> 9 <= NalType.suffixSei,
    createReader: (isOwn, lacking) => new HevcReader(isOwn, lacking),
  },
  create({ qp, format, settings, syntax }) {
    const lumaFlags = syntax.contexts([111, 141]);
    const chromaFlags = syntax.contexts([94, 138, 182, 154, 154]);
    return {
      planeQps: [qp, chromaQp(qp, format.chroma), chromaQp(qp, format.chroma)],
      limits: EFFORT_LIMITS[settings.effort],
      groupsRegions: false,
      codedContext: ({ depth }, plane) =>
        plane === 0 ? lumaFlags + (depth === 0 ? 1 : 0) : chromaFlags + Math.min(depth, 4),
      // A flag is sent only under a parent that has levels.
      sendsChromaFlag: ({ depth, parent }, plane) => depth === 0 || (((parent?.coded ?? 0) >> plane) & 1) === 1,
      codeUnit,
      createWriter: (parts) => createWriter(parts, qp, settings),
    };
  },
});
