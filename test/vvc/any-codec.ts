// Random settings of all that H.266's headers can express.
import { formatOf } from '../support/codec.js';
import { UNEVEN } from './codecs.js';

function anyPartitioner({ int, flag, pick }) {
  const ctuSize = pick([32, 64, 128]);
  const limits = () => {
    const minQuad = 4 << int(0, 3);
    const largest = () => Math.min(minQuad << int(0, 5), 128);
    return { minQuad, maxDepth: int(0, 3), maxBinary: largest(), maxTernary: largest() };
  };
  const rest = { separateChroma: flag(), maxTransformSize: pick([32, 64]), subPartitions: int(0, 3) > 0 };
  return { use: 'qtmt', ctuSize, minSize: pick([4, 4, 4, 8, 16, 32]), luma: limits(), chroma: limits(), ...rest };
}

export function anyCodec(random, format) {
  const { int, flag, pick } = random;
  const usually = (choice) => (int(0, 3) > 0 ? [choice] : []);
  const offsets = () => [0, 1, 2].map(() => int(-12, 12));
  const table = () => {
    const start = int(0, 30);
    return [0, 1, 2].map((i) => [start + 12 * i, start + (i && 10 * i + int(-4, 4))]);
  };
  const partitioner = anyPartitioner(random);
  const ctusWide = Math.ceil(format.width / partitioner.ctuSize);
  const [rdoq, signHiding] = [flag(), flag()];
  const codewords = int(0, 2) > 0 ? undefined : UNEVEN.map((count) => count << (format.bitDepth - 8));
  const skip = { maxSize: 4 << int(0, 3), minQp: 4 + 6 * int(0, 4), regularLevels: !rdoq && !signHiding && flag() };
  return {
    base: { use: 'vvc', chromaQpOffsets: offsets(), chromaQpTables: Array.from({ length: int(1, 3) }, table) },
    partitioner,
    referenceLines: pick(['mrl', 'single']),
    predictors: ['vvc-intra', ...usually('mip'), ...usually({ use: 'cclm', verticalCollocated: flag() })],
    transforms: [
      'dct2',
      ...usually({ use: 'vvc-skip', ...skip }),
      ...usually('lfnst'),
      ...usually({ use: 'mts', selection: pick(['explicit', 'implicit']) }),
      ...usually({ use: 'joint-chroma', sign: pick([-1, 1]) }),
      ...(codewords ? usually({ use: 'chroma-scaling', codewords, offset: int(-7, 7) }) : []),
    ],
    loopFilters: [
      ...(codewords ? [{ use: 'luma-mapping', codewords }] : []),
      ...usually({ use: 'long-deblocking', betaOffsets: offsets(), tcOffsets: offsets() }),
      ...usually({ use: 'sao', contexts: 'vvc' }),
      ...usually({ use: 'alf', crossComponent: flag() }),
    ],
    // FFmpeg cannot take slices of several rows in a picture that is one unit wide.
    ctusPerSlice: ctusWide * int(0, Math.min(ctusWide, 2)),
    effort: 'fast',
    rdoq,
    signHiding,
  };
}

export function anyFormat({ int, pick }, longest) {
  return formatOf(int(1, longest), int(1, longest), {
    chroma: pick(['420', '420', '444', '400']),
    bitDepth: pick([8, 10]),
  });
}
