import { describe, expect, test } from 'vitest';
import { meanQuality, measureFrame } from '../../core/metrics/quality.js';
import { ssimDecibels } from '../../core/metrics/ssim.js';
import { createPicture } from '../../core/picture/picture.js';
import { y4mFrame, y4mHeader } from '../../core/picture/y4m.js';
import { ffmpeg, scratch } from '../picture/files.js';

const file = scratch();

/** A pattern, and the same with fine noise and coarse steps of brightness. */
function pair(width, height, bitDepth = 8, chroma = '400') {
  const [reference, decoded] = [0, 1].map(() => createPicture({ width, height, chroma }));
  for (const [index, plane] of reference.planes.entries()) {
    for (let i = 0; i < plane.samples.length; i++) {
      const [x, y] = [i % plane.width, Math.floor(i / plane.width)];
      const value = ((((x * x + 3 * y * y + 5 * x * y) >> 6) % 200) + 20) << (bitDepth - 8);
      const error = ((x * 7 + y * 13) % (23 - 6 * index)) - 11 + (((x >> 4) + (y >> 5)) % 3) * 4;
      plane.samples[i] = value;
      decoded.planes[index].samples[i] = value + (error << (bitDepth - 8));
    }
  }
  return [reference, decoded, bitDepth] as const;
}

describe('PSNR', () => {
  test("agrees with ffmpeg's at 8 bits", () => {
    const format = { width: 37, height: 23, chroma: '420', bitDepth: 8, frameRate: [25, 1] };
    const pictures = pair(37, 23, 8, '420');
    const inputs = [0, 1].flatMap((i) => [
      '-i',
      file(`${i}.y4m`, Buffer.concat([y4mHeader(format), y4mFrame(pictures[i], format)])),
    ]);
    const log = ffmpeg(...inputs, '-lavfi', 'psnr,metadata=print:file=-', '-f', 'null', '-').toString();
    const [y, u, v] = [...'yuv'].map((plane) => Number(log.match(`psnr\\.psnr\\.${plane}=(.*)`)[1]));
    const quality = meanQuality([measureFrame(...pictures)], 8);
    // ffmpeg prints two decimals.
    expect([quality.psnrY, quality.psnrU, quality.psnrV].map((value) => Number(value.toFixed(2)))).toEqual([y, u, v]);
    expect(quality.psnrYuv).toBeCloseTo((6 * y + u + v) / 8, 2);
  });

  test('is the same for the same pictures at 10 bits', () => {
    const [shallow, deep] = [8, 10].map((depth) => meanQuality([measureFrame(...pair(16, 16, depth))], depth));
    expect(deep.psnrY).toBeCloseTo(shallow.psnrY, 10);
  });

  test("of a clip is the mean of its frames' PSNR", () => {
    const frames = [6.5025, 650.25].map((mse) => ({ mse: [mse], ssim: 0.5, msSsim: null }));
    const absent = { psnrU: null, psnrV: null, psnrYuv: null, msSsim: null };
    expect(meanQuality(frames, 8)).toEqual({ psnrY: expect.closeTo(30, 10), ssim: 0.5, ...absent });
  });

  test('pictures of different sizes are not compared', () => {
    expect(() => measureFrame(pair(4, 2)[0], pair(2, 4)[0], 8)).toThrow("are 2×4, but the input's are 4×2");
  });
});

describe('SSIM', () => {
  // From scikit-image 0.19.3: structural_similarity(gaussian_weights=True, sigma=1.5, use_sample_covariance=False).
  test.each([
    [11, 11, 8, 0.5981392979132113],
    [200, 181, 8, 0.9664977298023363],
    [37, 23, 8, 0.6826210801199896],
    [64, 48, 10, 0.8100148037430481],
  ])("of %i×%i at %i bits is scikit-image's", (width, height, bitDepth, expected) => {
    expect(measureFrame(...pair(width, height, bitDepth)).ssim).toBeCloseTo(expected, 11);
  });

  // The same function at five scales, with K1 = 1e8 at the first four to take out the luminance term.
  test("MS-SSIM is the product of scikit-image's terms", () => {
    expect(measureFrame(...pair(200, 181)).msSsim).toBeCloseTo(0.97264566803503, 11);
  });

  test('the widest picture scores as its transpose does', () => {
    const [reference, decoded] = pair(16_384, 12);
    const transpose = ({ planes: [{ width, height, samples }] }) => ({
      planes: [
        {
          width: height,
          height: width,
          samples: samples.map((_, i) => samples[(i % height) * width + ((i / height) | 0)]),
        },
      ],
    });
    const tall = measureFrame(transpose(reference), transpose(decoded), 8);
    expect(measureFrame(reference, decoded, 8).ssim).toBeCloseTo(tall.ssim, 11);
  });

  test('is absent when not asked for, or when the window does not fit', () => {
    expect(measureFrame(...pair(176, 176), ['psnr'])).toMatchObject({ ssim: null, msSsim: null });
    expect(measureFrame(...pair(176, 176), ['ms-ssim'])).toMatchObject({ ssim: null, msSsim: expect.any(Number) });
    expect(measureFrame(...pair(176, 175))).toMatchObject({ ssim: expect.any(Number), msSsim: null });
    expect(measureFrame(...pair(10, 200))).toMatchObject({ ssim: null, msSsim: null });
  });

  test('in decibels', () => expect(ssimDecibels(0.99)).toBeCloseTo(20, 10));
});

test('a lossless picture has infinite PSNR and an SSIM of exactly 1', () => {
  const [picture] = pair(176, 176);
  expect(meanQuality([measureFrame(picture, picture, 8)], 8)).toMatchObject({ psnrY: Infinity, ssim: 1, msSsim: 1 });
});
