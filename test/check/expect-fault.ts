import { expect } from 'vitest';
import { checkPlugin } from '../../core/check/check.js';
import { parseCodec } from '../../core/codec/config.js';
import { loadPlugins } from '../../core/plugin/load.js';

export async function check(definition, codec?) {
  const registry = await loadPlugins();
  registry.add({ definition, file: 'faulty.ts', builtIn: false });
  return checkPlugin(registry, definition, { timed: false, codec: codec && parseCodec(codec, registry) });
}

/** The block and the other positions that a message names, in order. */
export async function fault(definition, mistake: string, pattern: RegExp) {
  const found = (await check(definition)).fault;
  expect(found).toMatchObject({ mistake, message: expect.stringMatching(pattern) });
  const [width, height] = /(\d+)×(\d+)/.exec(found.message)?.slice(1).map(Number) ?? [];
  const [[x, y] = [], ...samples] = [...found.message.matchAll(/\((-?\d+), (-?\d+)\)/g)].map(([, ...pair]) =>
    pair.map(Number),
  );
  return { ...found, x, y, width, height, samples };
}

export const READS = 'reads a sample that it may not';
export const UNSTABLE = 'hidden state or randomness';
export const DISAGREE = 'encoder and decoder disagree';

export const TOO_EARLY = 'goes by a decision too early';
