import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { ffmpeg, pack, readAll, samples, scratch, y4m } from '../picture/files.js';
import { longTest, longTestIf } from '../support/long.js';
import { runHere } from './here.js';
import { intralab, isWindows, MAIN } from './spawn.js';

const file = scratch();
const COUNT = 37 * 23 + 2 * 19 * 12;
const frames = [samples(COUNT, 1), samples(COUNT, 2)];
const clipBytes = y4m('W37 H23 F30000:1001 XCOLORRANGE=FULL', frames);
const clip = file('clip.y4m', clipBytes);

async function succeed(args) {
  const result = await runHere(args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

function piped(args, input?) {
  const result = intralab(args, input);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

const encode = async (input, name, ...flags) =>
  JSON.parse((await succeed(['encode', input, '-o', file(name), '--qp', '30', '--json', ...flags])).stdout);

describe('encode, then decode', () => {
  test('gives the reconstruction, with the size, frame rate and range of the input', async () => {
    const result = await encode(clip, 'a.hevc', '--recon', file('recon.y4m'));
    const decoded = JSON.parse((await succeed(['decode', file('a.hevc'), '-o', file('a.y4m'), '--json'])).stdout);
    expect(readFileSync(file('a.y4m'))).toEqual(readFileSync(file('recon.y4m')));
    const output = await readAll(file('a.y4m'));
    expect(output.format).toMatchObject({ width: 37, height: 23, frameRate: [30000, 1001], fullRange: true });

    expect(result).toMatchObject({ frames: 2, bytes: statSync(file('a.hevc')).size, format: output.format });
    expect(result.bits).toBeLessThan(8 * result.bytes);
    expect(decoded).toMatchObject({ frames: 2, bits: result.bits, qp: 30, codec: result.codec, conforms: true });
    const [first, second] = output.frames.map((frame, i) => {
      const squares = frame.slice(0, 37 * 23).reduce((sum, value, at) => sum + (value - frames[i][at]) ** 2, 0);
      return 10 * Math.log10((255 * 255 * 37 * 23) / squares);
    });
    expect(result.quality.psnr_y).toBeCloseTo((first + second) / 2, 9);
  });

  test('says which standard the stream keeps to', async () => {
    const said = async (qp, codec) =>
      (await succeed(['encode', clip, '-o', file('s.bin'), '--qp', qp, '--codec', file('s.json5', codec)])).stderr;
    expect(await said('63', "{ base: 'vvc' }")).toContain('The stream is standard VVC.');
    expect(await said('40', "{ padder: 'fixed' }")).toContain('HEVC with changes, which only');
  });

  test('through pipes gives the same bytes as through files', async () => {
    await encode(clip, 'b.hevc', '--recon', file('b.y4m'));
    const stream = piped(['encode', '-', '-o', '-', '--qp', '30', '--json'], clipBytes);
    expect(stream.bytes).toEqual(readFileSync(file('b.hevc')));
    expect(JSON.parse(stream.stderr).frames).toBe(2);
    expect(piped(['decode', '-', '-o', '-'], stream.bytes).bytes).toEqual(readFileSync(file('b.y4m')));
  });

  longTestIf(!isWindows, 'sh')('/dev/stdin and /dev/stdout will do as names of pipes', async () => {
    await encode(clip, 'named.hevc');
    const script = 'cat "$2" | "$0" "$1" encode /dev/stdin -o /dev/stdout --qp 30 2>/dev/null';
    expect(execFileSync('sh', ['-c', script, process.execPath, MAIN, clip])).toEqual(readFileSync(file('named.hevc')));
  });

  test('raw YUV takes its format from flags, and ffmpeg agrees with the raw output', async () => {
    const raw = file('dump.bin', pack(samples(2 * 16 * 8 * 2, 0, 12), 12));
    const flags = ['--size', '16x8', '--raw-chroma', '422', '--raw-bit-depth', '12', '--fps', '50', '--frames', '1'];
    expect(await encode(raw, 'c.hevc', ...flags)).toMatchObject({
      frames: 1,
      format: { width: 16, height: 8, chroma: '420', bitDepth: 10, frameRate: [50, 1] },
      notices: ['converted from 4:2:2 to 4:2:0', 'converted from 12 to 10 bits'],
    });
    await succeed(['decode', file('c.hevc'), '-o', file('c.yuv')]);
    expect(readFileSync(file('c.yuv'))).toEqual(ffmpeg('-i', file('c.hevc'), '-f', 'rawvideo', '-'));
    expect((await encode(clip, 'c.hevc', '--fps', '50')).notices).toEqual(['--fps applies to raw YUV only']);
  });

  test('an image comes back as a PNG in its own colours, whatever the matrix', async () => {
    const create = { width: 9, height: 7, channels: 3, background: { r: 200, g: 60, b: 30 } };
    const image = file('red.png', await sharp({ create }).png().toBuffer());
    await succeed(['encode', image, '-o', file('d.hevc'), '--qp', '0', '--matrix', 'bt601', '--chroma', '444']);
    await succeed(['decode', file('d.hevc'), '-o', file('d.png')]);
    const { data, info } = await sharp(file('d.png')).raw().toBuffer({ resolveWithObject: true });
    expect(info).toMatchObject({ width: 9, height: 7 });
    expect(Math.max(...data.map((value, i) => Math.abs(value - [200, 60, 30][i % 3])))).toBeLessThanOrEqual(2);
  });

  test('a clip needs numbered PNGs, or --frames 1', async () => {
    await encode(clip, 'e.hevc');
    mkdirSync(file('pngs'));
    const decode = (name, ...flags) => runHere(['decode', file('e.hevc'), '-o', file(`pngs/${name}`), ...flags]);
    expect(await decode('all.png')).toMatchObject({ code: 2, stderr: expect.stringContaining('frame-%03d.png') });
    await decode('f%02d.png');
    await decode('first.png', '--frames', '1');
    expect(readdirSync(file('pngs')).sort()).toEqual(['f01.png', 'f02.png', 'first.png']);
    expect(readFileSync(file('pngs/first.png'))).toEqual(readFileSync(file('pngs/f01.png')));
  });

  test('a flat grey picture is lossless, and has no chroma figures', async () => {
    const flat = file('flat.y4m', y4m('W8 H8 Cmono', [Array(64).fill(128)]));
    expect((await encode(flat, 'f.hevc')).quality).toEqual({ psnr_y: null });
    expect(
      (await succeed(['encode', flat, '-o', isWindows ? file('f.hevc') : '/dev/null', '--qp', '30'])).stdout,
    ).toMatch(/: Y infinite\n$/);
  });

  test('--codec chooses the tools, and the stream alone is enough to decode', async () => {
    const codec = file('codec.json5', Buffer.from("\ufeff{ padder: 'fixed', // grey\r\n sao: false }", 'utf16le'));
    expect((await encode(clip, 'g.bin', '--codec', codec, '--recon', file('g.yuv'))).codec.sao).toBe(false);
    await encode(clip, 'anchor.hevc', '--recon', file('anchor.yuv'));
    await succeed(['decode', file('g.bin'), '-o', file('g2.yuv')]);
    expect(readFileSync(file('g2.yuv'))).toEqual(readFileSync(file('g.yuv')));
    expect(readFileSync(file('g2.yuv'))).not.toEqual(readFileSync(file('anchor.yuv')));
  });
});

test('an outside plugin is passed to both encode and decode', async () => {
  const plugin = file(
    'dark.ts',
    `import { definePadder, z } from 'intralab/plugin';
    export default definePadder({
      name: 'dark', version: '1', description: 'Pads with black', options: z.object({}),
      create: () => ({ pad({ samples }, gaps) { for (const gap of gaps.all) samples.fill(0, gap.start, gap.end); } }),
    });`,
  );
  const codec = file('dark.json5', "{ padder: 'dark' }");
  await encode(clip, 'h.bin', '--codec', codec, '--recon', file('h.y4m'), '--plugin', plugin);
  const decode = ['decode', file('h.bin'), '-o', '-'];
  expect(await runHere(decode)).toMatchObject({ code: 2, stderr: expect.stringMatching(/"dark".*--plugin/) });
  expect(piped([...decode, '--plugin', plugin]).bytes).toEqual(readFileSync(file('h.y4m')));
});

describe('nothing is lost', () => {
  function earlierFile(folder) {
    mkdirSync(file(folder));
    const path = file(`${folder}/out`, 'earlier');
    const expectUntouched = () => {
      expect(readdirSync(file(folder))).toEqual(['out']);
      expect(readFileSync(path, 'utf8')).toBe('earlier');
    };
    return { path, expectUntouched };
  }

  test('when the input or the stream ends early', async () => {
    const { path, expectUntouched } = earlierFile('short');
    const cut = intralab(['encode', '-', '-o', path, '--qp', '30'], clipBytes.subarray(0, -5));
    expect(cut).toMatchObject({ status: 2, stderr: expect.stringMatching(/^standard input: frame 2 is incomplete/) });
    await encode(clip, 'whole.hevc');
    const stream = file('cut.hevc', readFileSync(file('whole.hevc')).subarray(0, -100));
    expect(await runHere(['decode', stream, '-o', path])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(stream),
    });
    expectUntouched();
  });

  longTest('when the encoder is killed midway', async () => {
    const { path, expectUntouched } = earlierFile('killed');
    const child = spawn(process.execPath, [MAIN, 'encode', '-', '-o', path, '--qp', '30', '--recon', '-']);
    child.stdin.write(clipBytes);
    await once(child.stdout, 'data');
    child.kill('SIGKILL');
    await once(child, 'exit');
    expectUntouched();
  });

  longTestIf(!isWindows, 'sh')('when a file cannot grow', () => {
    const { path, expectUntouched } = earlierFile('full');
    const script = 'trap "" XFSZ; ulimit -f 1; "$@" 2>&1; true';
    const command = [process.execPath, MAIN, 'encode', clip, '-o', path, '--qp', '0'];
    expect(execFileSync('sh', ['-c', script, 'sh', ...command]).toString()).toContain(`${path}: the file is larger`);
    expectUntouched();
  });

  test.skipIf(isWindows)('when the output is the input under another name (needs symbolic links)', async () => {
    symlinkSync(clip, file('soft'));
    linkSync(clip, file('hard'));
    for (const flags of [
      ['encode', clip, '--qp', '30', '-o', file('soft')],
      ['encode', clip, '--qp', '30', '-o', file('x'), '--recon', file('hard')],
      ['encode', clip, '--qp', '30', '-o', file('x'), '--recon', `${file('')}/./x`],
      ['decode', file('hard'), '-o', clip],
      ['inspect', file('hard'), '-o', clip],
    ]) {
      expect(await runHere(flags)).toMatchObject({ code: 2, stderr: expect.stringContaining('would overwrite') });
    }
    expect(readFileSync(clip)).toEqual(clipBytes);
  });
});

test.each([
  ['from 0 to 51', ['encode', clip, '-o', file('x'), '--qp', '52']],
  ['a whole number from 0', ['encode', clip, '-o', file('x'), '--qp', '2.5']],
  ['-o takes the stream', ['encode', clip, '-o', file('x.png'), '--qp', '30']],
  ['no such file or folder', ['encode', clip, '-o', file('absent/x'), '--qp', '30']],
  ['this is a folder', ['encode', clip, '-o', file(''), '--qp', '30']],
  ['only one output', ['encode', clip, '-o', '-', '--recon', '-', '--qp', '30']],
  ['Did you mean "fixed"', ['encode', clip, '-o', file('x'), '--qp', '30', '--codec', file('c1', "{padder:'fixd'}")]],
  ['is an experiment', ['encode', clip, '-o', file('x'), '--qp', '30', '--codec', file('c2', '{variants:{}}')]],
  ['absent.hevc: no such file', ['decode', file('absent.hevc'), '-o', file('x')]],
  ['clip.y4m: ', ['decode', clip, '-o', file('x')]],
  ['empty.hevc: ', ['decode', file('empty.hevc', ''), '-o', file('x')]],
  ['.y4m, .yuv or .png', ['decode', clip, '-o', file('x.jpg')]],
])('%#: exit code 2 and one message: %s', async (cause, args) => {
  const { code, stdout, stderr } = await runHere(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(cause);
  expect(stderr.trimEnd()).not.toContain('\n');
});
