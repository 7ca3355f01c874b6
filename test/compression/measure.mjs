// The codecs whose compression is guarded, and how it is measured.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bdRate, encode } from 'intralab';
import JSON5 from 'json5';
import sharp from 'sharp';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const experiment = (name) => JSON5.parse(readFileSync(path(`../../experiments/${name}.json5`), 'utf8'));

export const RECORD_FILE = path('recorded.json');

const QPS = [22, 27, 32, 37];
const [WIDTH, HEIGHT] = [192, 128];

/** The middle of each bundled colour picture is coded. */
const PICTURES = ['astronaut', 'chelsea', 'coffee'];

/** These must keep their recorded BD-rates. */
export const HELD = {
  fast: { effort: 'fast' },
  standard: {},
  thorough: { effort: 'thorough' },
  best: experiment('best').variants.best,
};

/** Tools that the anchor lacks: each must gain. A tool joins by being listed in the ablation experiment. */
export const ADDED = experiment('ablation').ablation.tools;

/** `pdpc` takes the place of the edge filters, and is hardly better than they are. So it must beat having neither. */
export const RIVALS = {
  pdpc: { predictors: ['planar', { use: 'dc', edgeFilters: false }, { use: 'angular', edgeFilters: false }] },
};

/** The anchor without one of its own tools: each must lose. The transform tree gains too little to show here. */
export const REMOVED = {
  'no RDOQ': { rdoq: false },
  'no sign hiding': { signHiding: false },
  'no SAO': { sao: false },
  'no deblocking': { deblocking: false },
  'fixed padding': { padder: 'fixed' },
};

/** JPEG's conversion, done here so that a change to intralab's own moves no figure. */
async function readMiddle(name) {
  const image = sharp(path(`../../experiments/pictures/${name}.png`));
  const { width, height } = await image.metadata();
  const middle = { left: (width - WIDTH) >> 1, top: (height - HEIGHT) >> 1, width: WIDTH, height: HEIGHT };
  const rgb = await image.extract(middle).raw().toBuffer();
  const plane = (step, offset, weights) => {
    const size = { width: WIDTH / step, height: HEIGHT / step };
    const sums = new Float64Array(size.width * size.height);
    rgb.forEach((value, i) => {
      const [x, y] = [Math.floor(i / 3) % WIDTH, Math.floor(i / 3 / WIDTH)];
      sums[Math.floor(y / step) * size.width + Math.floor(x / step)] += value * weights[i % 3];
    });
    return { ...size, samples: Uint16Array.from(sums, (sum) => offset + Math.round(sum / (256 * step * step))) };
  };
  const planes = [plane(1, 0, [77, 150, 29]), plane(2, 128, [-43, -84, 127]), plane(2, 128, [127, -106, -21])];
  const format = { width: WIDTH, height: HEIGHT, chroma: '420', bitDepth: 8, frameRate: [25, 1] };
  return { format: { ...format, fullRange: true, matrix: 'bt601' }, pictures: [{ planes }] };
}

const clips = await Promise.all(PICTURES.map(readMiddle));

/** On pictures this small, one more byte of header would pass for a loss. So only slices count: NAL types 20, 58 and 60. */
function sliceBytes(stream) {
  const units = Buffer.from(stream).toString('latin1').split('\0\0\x01').slice(1);
  return units.filter((unit) => [20, 58, 60].includes(unit.charCodeAt(0) >> 1)).join('').length;
}

/** For each picture, a point at each QP. */
export async function curvesOf(codec) {
  const curves = {};
  for (const [index, name] of PICTURES.entries()) {
    curves[name] = [];
    for (const qp of QPS) {
      const { stream, psnr } = await encode(clips[index], { qp, codec });
      curves[name].push({ bytes: sliceBytes(stream), y: round(psnr.y, 4), yuv: round(psnr.yuv, 4) });
    }
  }
  return curves;
}

function round(value, digits) {
  return Number(value.toFixed(digits));
}

/** The mean over the pictures, in percent, for luma and for 6:1:1 PSNR. */
export function bdRates(reference, curves) {
  const mean = (metric) => {
    const points = (curve) => curve.map((point) => ({ rate: point.bytes, quality: point[metric] }));
    const values = PICTURES.map((name) => {
      const { value, reason } = bdRate(points(reference[name]), points(curves[name]));
      if (value === null) throw new Error(`${name} has no BD-rate: ${reason}`);
      return value;
    });
    return round(values.reduce((sum, value) => sum + value) / values.length, 3);
  };
  return { y: mean('y'), yuv: mean('yuv') };
}
