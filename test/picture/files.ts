// Builds input files in code, and reads them back.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ffmpegPackage from '@ffmpeg-installer/ffmpeg';
import { afterAll } from 'vitest';
import { openSequence } from '../../core/picture/sequence.js';

/** A folder for one test file. `file(name)` gives a path in it, and `file(name, content)` also writes it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'intralab-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content?) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** Samples that differ from their neighbours and between seeds, over the whole range of the depth. */
export const samples = (count, seed = 0, bitDepth = 8) =>
  Array.from({ length: count }, (_, i) => (i * 37 + seed * 101 + ((i * i) % 11)) % 2 ** bitDepth);

export const pack = (values, bitDepth = 8) =>
  bitDepth > 8 ? Buffer.from(Uint16Array.from(values).buffer) : Buffer.from(values);

export const y4m = (tags, frames, bitDepth = 8, frameLine = (_) => 'FRAME\n') =>
  Buffer.concat([
    Buffer.from(`YUV4MPEG2 ${tags}\n`),
    ...frames.flatMap((frame, i) => [Buffer.from(frameLine(i)), pack(frame, bitDepth)]),
  ]);

export const flatten = (picture) => picture.planes.flatMap((plane) => [...plane.samples]);

export async function drain(sequence) {
  try {
    const frames = [];
    for await (const picture of sequence.pictures()) frames.push(flatten(picture));
    return { format: sequence.format, notices: sequence.notices, frames };
  } finally {
    await sequence.close();
  }
}

export const readAll = async (path, options = {}) => drain(await openSequence(path, options));

export const ffmpeg = (...args) => execFileSync(ffmpegPackage.path, ['-v', 'error', '-y', ...args]);
