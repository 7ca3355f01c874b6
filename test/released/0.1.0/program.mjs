// @ts-check
// A user's program, which calls every export of `intralab`. It works in the current folder, and prints JSON.
import { writeFileSync } from 'node:fs';
import { bdRate, decode, encode, InputError, runExperiment } from 'intralab';

const [picture, codecText, ...plugins] = process.argv.slice(2);
const codec = JSON.parse(codecText);
const qps = [22, 27, 32, 37];

/** @param {import('intralab').EncodeOptions['codec']} keys */
async function curve(keys) {
  /** @type {import('intralab').RatePoint[]} */
  const points = [];
  for (const qp of qps) {
    const { bits, psnr } = await encode(picture, { qp, codec: { effort: 'fast', ...keys }, plugins });
    points.push({ rate: bits, quality: psnr.y, label: `QP ${qp}` });
  }
  return points;
}

/** @type {import('intralab').BdResult} */
const byHand = bdRate(await curve({}), await curve(codec), 'pchip');

writeFileSync('experiment.json5', JSON.stringify({ plugins, qps, variants: { mine: codec, other: { sao: false } } }));
let progress;
/** @type {import('intralab').Summary} */
const summary = await runExperiment('experiment.json5', {
  inputs: [picture],
  set: ['anchor.effort=fast'],
  only: ['mine'],
  jobs: 1,
  cache: 'cache',
  out: 'results',
  signal: new AbortController().signal,
  onProgress: (latest) => {
    progress = latest;
  },
  onMessage: () => {},
});

const coded = await encode(picture, { qp: 37, codec, plugins });
/** @type {import('intralab').Clip} */
const clip = await decode(coded.stream, { plugins });
const refusal = await decode(coded.stream).catch((error) => error);

console.log(
  JSON.stringify({
    byHand: byHand.value,
    byExperiment: summary.comparisons[0].overall.metrics.psnr_y?.bdRate,
    compared: summary.comparisons.map(({ variant, against }) => [variant, against]),
    failures: summary.failures,
    progress,
    tools: summary.tools.filter((tool) => tool.lumaArea + tool.chromaArea > 0).map(({ tool }) => tool),
    format: clip.format,
    planes: clip.pictures[0].planes.map(({ width, height, samples }) => [width, height, samples.length]),
    psnr: Object.keys(coded.psnr),
    refusal: refusal instanceof InputError && refusal.message,
  }),
);
