// Runs whose figures depend on single frames, or on the RGB original.
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { encode } from '../../core/index.js';
import { structuralSimilarity } from '../../core/metrics/ssim.js';
import { clip, Project } from './project.js';

const FAST = { effort: 'fast' };

test('a lossless frame is named, and the PSNR of the mean error gives a figure', async () => {
  const [header, ...frames] = clip({ frames: 5 }).toString('latin1').split('FRAME\n');
  frames[3] = '\x80'.repeat(frames[3].length);
  const video = (...chosen) => Buffer.from([header, ...chosen.map((i) => frames[i])].join('FRAME\n'), 'latin1');
  const experiment = { inputs: ['fade.y4m'], frameSkip: 1, frameStep: 2, qps: [27, 37], inspector: false };
  const project = new Project({
    'fade.y4m': video(0, 1, 2, 3, 4),
    'second.y4m': video(1),
    'e.json5': { ...experiment, anchor: FAST, variants: { plain: { deblocking: false } } },
  });
  expect((await project.run('--jobs', '1')).stdout).toMatch(/frame 4 is lossless.*psnrMean/s);
  expect(project.summary().inputs[0]).toMatchObject({ frames: 2, frameSkip: 1 });

  await project.run('--set', 'psnrMean=error');
  const { points, comparisons } = project.summary();
  const { psnr } = await encode(project.path('second.y4m'), { qp: 27, codec: FAST });
  // One of two frames has all the error, so the mean error is half of that frame's.
  for (const plane of ['y', 'u', 'yuv']) {
    expect(points[0].quality[`psnr_${plane}`]).toBeCloseTo(psnr[plane] + 10 * Math.log10(2), 6);
  }
  expect(comparisons[0].overall.metrics.psnr_y?.inputs).toBe(1);
});

test('RGB quality is that of the written PNG against the original, in encode and in a run', async () => {
  const side = 176;
  const photo = await sharp('experiments/pictures/coffee.png').resize(side, side).removeAlpha().png().toBuffer();
  const project = new Project({
    'photo.png': photo,
    'codec.json5': FAST,
    'e.json5': {
      inputs: ['photo.png', 'pictures/a.y4m'],
      qps: [32],
      anchor: FAST,
      metrics: ['psnr-rgb', 'ms-ssim-rgb'],
      inspector: false,
    },
  });
  const flags = '-o a.bin --qp 32 --codec codec.json5 --recon r.png --json'.split(' ');
  const { quality, bits, bpp } = JSON.parse((await project.cli('encode', 'photo.png', ...flags)).stdout);

  const [a, b] = await Promise.all(
    [photo, readFileSync(project.path('r.png'))].map((png) => sharp(png).raw().toBuffer()),
  );
  const mse = a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length;
  expect(quality.psnr_rgb).toBeCloseTo(10 * Math.log10(255 ** 2 / mse), 9);
  const plane = (pixels, channel) => ({
    width: side,
    height: side,
    samples: Uint16Array.from(pixels.filter((_, i) => i % 3 === channel)),
  });
  const [red, green, blue] = [0, 1, 2].map(
    (channel) => structuralSimilarity(plane(a, channel), plane(b, channel), 8, true).msSsim,
  );
  expect(quality.ms_ssim_rgb).toBeCloseTo((red + green + blue) / 3, 12);
  expect((await encode(project.path('photo.png'), { qp: 32, codec: FAST })).psnr.rgb).toBe(quality.psnr_rgb);
  expect(bpp).toBe(bits / side ** 2);

  await project.run('--jobs', '1');
  const { points, inputs } = project.summary();
  expect(points[0].quality.psnr_rgb).toBeCloseTo(quality.psnr_rgb, 7);
  expect(points[0].quality.ms_ssim_rgb).toBeCloseTo(quality.ms_ssim_rgb, 7);
  expect(points[0].bpp).toBeCloseTo(bpp, 7);
  expect(points[1].quality).not.toHaveProperty('psnr_rgb');
  expect(inputs[1].notices).toContain('has no RGB figures, since the file is not RGB');
});

test('two RGB pictures that convert to the same samples each get their own RGB figure', async () => {
  const ppm = (blue) => `P3 2 2 255 ${Array(4).fill(`128 128 ${blue}`).join(' ')}`;
  const experiment = { inputs: ['*.ppm'], qps: [22], metrics: ['psnr-rgb'], format: { chroma: 400 }, inspector: false };
  const project = new Project({ 'a.ppm': ppm(126), 'b.ppm': ppm(132), 'e.json5': experiment });
  await project.run('--jobs', '1');
  const { inputs, points } = project.summary();
  expect(inputs[0].hash).toBe(inputs[1].hash);
  expect(points[0].quality.psnr_rgb).toBeGreaterThan(points[1].quality.psnr_rgb + 1);
});
