// Where the modules of outside plugins may keep their data.
import { definePadder, defineReferenceLines, kernelModule } from 'intralab/plugin';
import { expect } from 'vitest';
import { resolveCodec } from '../../core/codec/config.js';
import { InputError } from '../../core/errors.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { longTest } from '../support/long.js';

const MIB = 1 << 20;
const SOURCE = `const TABLE = memory.data<u8>([7, 8, 9]);
  export function entry(index: i32): i32 { return load<u8>(TABLE + index); }
  export function staticStart(): usize { return ASC_MEMORY_BASE; }
  export function staticEnd(): usize { return __heap_base; }`;

async function compiledAt(address: number): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc');
  const written = [];
  const flags = `--runtime stub --importMemory --memoryBase ${address} -o out.wasm`.split(' ');
  const readFile = (name) => (name === 'in.ts' ? SOURCE : null);
  const { error } = await main(['in.ts', ...flags], { readFile, writeFile: (_, bytes) => void written.push(bytes) });
  expect(error).toBeNull();
  return written[0];
}

/** Makes a codec with a padder and reference lines that each link a module. Returns what they read from their tables. */
async function linkBoth(first: Uint8Array, second: Uint8Array) {
  const registry = await loadPlugins();
  const entries = [];
  const linking = (name, bytes) => {
    const module = kernelModule(bytes);
    const create = ({ kernels }) => {
      entries.push(kernels.link(module).entry(1));
      return { pad() {} };
    };
    return { name, version: '1', description: 'for a test', create };
  };
  for (const definition of [definePadder(linking('first', first)), defineReferenceLines(linking('second', second))]) {
    registry.add({ definition, file: 'mine.ts', builtIn: false });
  }
  resolveCodec({ padder: 'first', referenceLines: 'second' }, registry, 'codec');
  return entries;
}

longTest('two modules whose data overlap are refused, with the remedy, and do no harm to a later codec', async () => {
  const [at8, at9] = [await compiledAt(8 * MIB), await compiledAt(9 * MIB)];
  const error = await linkBoth(at8, at8).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/plugin "second": .* keeps its data where .* does: link one of them .* 8 and 16 MiB/);
  expect(await linkBoth(at8, at9)).toEqual([8, 8]);
});

longTest("a module whose data lies on the codec's contexts is refused", async () => {
  await expect(linkBoth(await compiledAt(8 * MIB), await compiledAt(2 * MIB))).rejects.toThrow(
    /plugin "second": .* where the codec keeps its contexts/,
  );
});
