// A summary and decoded frames made up in code, with figures that are easy to recognise on the page.
import { summarySchema } from '../../core/experiment/summary.js';
import { createPicture } from '../../core/picture/picture.js';

const FORMAT = {
  width: 64,
  height: 48,
  chroma: '420',
  bitDepth: 8,
  frameRate: [25, 1],
  fullRange: true,
  matrix: 'bt709',
};
const QPS = [22, 27, 32, 37];

/** Each variant is `[name, luma BD-rate, encode time ratio]`; its chroma BD-rate is twice that. */
export function summaryOf(variants, inputs = ['first.png', 'second.png']) {
  const all = [['anchor', 0, 1], ...variants];
  const byMetric = (rate, make) => ({ psnr_y: make(rate), psnr_u: make(2 * rate) });
  const mean = (bdRate) => {
    const verdict = bdRate < 0 ? 'gain' : 'loss';
    return {
      bdRate,
      bdQuality: 0,
      interval: [bdRate - 0.2, bdRate + 0.2],
      verdict,
      inputs: inputs.length,
      leftOut: [],
    };
  };
  return summarySchema.parse({
    formatVersion: 1,
    name: 'trial',
    code: { version: '0.1.0', hash: 'c0de' },
    method: 'pchip',
    repeat: 1,
    machines: [],
    inputs: inputs.map((name) => ({ name, hash: '', format: FORMAT, frames: 1, frameStep: 1, notices: [] })),
    variants: all.map(([name]) => ({ name, qps: QPS, kind: 'codec', codec: { sao: true, padder: name }, plugins: [] })),
    comparisons: variants.map(([variant, rate, ratio]) => ({
      variant,
      against: 'anchor',
      overall: { metrics: byMetric(rate, mean), encodeTime: { ratio }, decodeTime: { ratio: 1 } },
      classes: [],
      inputs: inputs.map((input, i) => ({
        input,
        metrics: byMetric(rate + (i % 2 ? 0.1 : -0.1), (bdRate) => ({ bdRate, bdQuality: 0 })),
        encodeTime: ratio,
        decodeTime: 1,
      })),
      identical: false,
    })),
    tools: all.map(([variant]) => ({ variant, tool: 'angular', lumaArea: 0.625, chromaArea: 0.5, bits: 0.75 })),
    points: all.flatMap(([variant, rate]) =>
      inputs.flatMap((input, i) =>
        QPS.map((qp) => {
          const bits = Math.round(40_000 * (i + 1) * 2 ** (-qp / 6) * (1 + rate / 100));
          return { variant, input, qp, bits, quality: { psnr_y: 58 - 0.7 * qp, psnr_u: 60 - 0.5 * qp } };
        }),
      ),
    ),
    failures: [],
    streams: [],
  });
}

/** Flat grey at `level`, in square blocks: planar in the left half, and angular with `tool` in the right. */
export function frameOf(level, size, tool = 'single') {
  const picture = createPicture(FORMAT);
  for (const [index, { samples }] of picture.planes.entries()) samples.fill(index === 0 ? level : 128);
  const blocks = [];
  for (let y = 0; y < FORMAT.height; y += size) {
    for (let x = 0; x < FORMAT.width; x += size) {
      const half = size / 2;
      const transforms = [0, 1, 2, 3].map((i) => [x + (i % 2) * half, y + (i >> 1) * half, half, half]);
      const mode =
        x < 32
          ? { predictor: 'planar', mode: 'planar', tools: ['planar'], bits: 10 }
          : { predictor: 'angular', mode: '26', direction: [0, -1], tools: ['angular', tool], bits: 30 };
      blocks.push({ x, y, width: size, height: size, channel: 'luma', transforms, ...mode });
    }
  }
  const whole = { x: 0, y: 0, width: 64, height: 64, transforms: [[0, 0, 64, 64]] };
  blocks.push({ ...whole, channel: 'chroma', predictor: 'dc', mode: 'dc', tools: ['dc'], bits: 2.5 });
  return {
    format: FORMAT,
    codec: { base: { use: 'hevc' } },
    conforms: tool === 'single',
    qp: 32,
    bits: 1234,
    picture,
    blocks,
  };
}
