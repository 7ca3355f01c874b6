// Compiles each `assembly/index.ts` under core/ and plugins/ to a `kernels.wasm` beside its folder.
import { fork } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const FLAGS = '--enable simd --runtime stub -O3 --noAssert --use abort= --disableWarning 112 --disableWarning 201';
const SHARING = '--importMemory --zeroFilledMemory --debug';
/** The metrics have a memory of their own. */
const STANDALONE = 'core/metrics';
/** Modules that share a codec's memory each get this much for their own data, from BUILT_IN_START on. */
const SLOT_BYTES = 196_608;
const addresses = readFileSync(new URL('core/kernels/public/addresses.ts', import.meta.url), 'utf8');
const [FIRST_SLOT, SLOTS_END] = ['START', 'END'].map((end) => Number(addresses.match(`BUILT_IN_${end} = (\\d+)`)[1]));

/** @param {string} file The file and all that it imports. @param {Set<string>} found */
function sources(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, name] of readFileSync(file, 'utf8').matchAll(/from '([^']+)'/g)) {
    const path = name.startsWith('.') ? posix.join(posix.dirname(file), name) : name.replace('intralab/', '');
    sources(existsSync(`${path}.ts`) ? `${path}.ts` : `${path}/index.ts`, found);
  }
  return found;
}

/** A module's slot follows from its name, so that adding a module seldom moves another. @param {string[]} folders */
function slotsOf(folders) {
  const slots = new Array(Math.floor((SLOTS_END - FIRST_SLOT) / SLOT_BYTES));
  if (folders.length > slots.length) throw new Error('there are more kernel modules than slots for their data');
  for (const folder of folders) {
    let slot = createHash('sha256').update(folder).digest().readUInt16BE() % slots.length;
    while (slots[slot]) slot = (slot + 1) % slots.length;
    slots[slot] = folder;
  }
  return slots;
}

function modules() {
  const folders = ['core', 'plugins']
    .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => `${top}/${name.replaceAll(sep, '/')}`))
    .flatMap((file) => /^(.*)\/assembly\/index\.ts$/.exec(file)?.[1] ?? [])
    .sort();
  const slots = slotsOf(folders);
  return folders.map((folder) => {
    const base = FIRST_SLOT + SLOT_BYTES * slots.indexOf(folder);
    const flags = folder === STANDALONE ? FLAGS : `${FLAGS} ${SHARING} --memoryBase ${base}`;
    const entry = `${folder}/assembly/index.ts`;
    const hash = createHash('sha256').update(flags);
    for (const file of sources(entry)) hash.update(readFileSync(file));
    return { entry, flags, output: `${folder}/kernels.wasm`, digest: hash.digest('hex') };
  });
}

/** Runs in a child process. @param {ReturnType<typeof modules>} list */
async function compile(list) {
  const { main } = await import('assemblyscript/asc');
  const readFile = (name) => {
    const path = name.replaceAll(sep, '/').replace(/^.*node_modules\/intralab\//, '');
    return existsSync(path) && path.endsWith('.ts') ? readFileSync(path, 'utf8') : null;
  };
  for (const { entry, flags, output, digest } of list) {
    const { error } = await main([entry, ...flags.split(' '), '-o', output], { readFile, stderr: process.stderr });
    if (error) process.exit(1);
    writeFileSync(`${output}.hash`, digest);
  }
}

/** Kernels take seconds to compile, so only those whose source or flags changed are. Resolves to all the files. */
export async function buildKernels() {
  const all = modules();
  const isFresh = ({ output, digest }) =>
    existsSync(output) && existsSync(`${output}.hash`) && readFileSync(`${output}.hash`, 'utf8') === digest;
  const stale = all.filter((module) => !isFresh(module));
  const count = Math.min(stale.length, availableParallelism(), 4);
  const children = Array.from({ length: count }, (_, i) => {
    const share = stale.filter((_, place) => place % count === i);
    return once(
      fork(fileURLToPath(import.meta.url), [JSON.stringify(share)], { stdio: ['ignore', 2, 2, 'ipc'] }),
      'exit',
    );
  });
  if ((await Promise.all(children)).some(([code]) => code !== 0)) throw new Error('the kernels do not compile');
  return all.map(({ output }) => output);
}

/** @param {string[]} files */
export function copyKernels(files) {
  for (const file of files) {
    mkdirSync(posix.dirname(`dist/${file}`), { recursive: true });
    copyFileSync(file, `dist/${file}`);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  if (process.argv[2]) await compile(JSON.parse(process.argv[2]));
  else await buildKernels();
}
