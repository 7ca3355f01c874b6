// Wrote streams/ and recorded.json, with `intralab` being release 0.1.0. It refuses to write over them.
import { writeFileSync } from 'node:fs';
import { anchorSlices, EFFORTS, encodePluginCase, PLUGIN_CASE_NAMES } from './cases.mjs';
import { samplesMd5 } from './clips.mjs';

const write = (path, content) => writeFileSync(new URL(path, import.meta.url), content, { flag: 'wx' });

const recorded = { streams: {}, anchor: {} };
for (const name of PLUGIN_CASE_NAMES) {
  const { stream, bits, psnr, decoded } = await encodePluginCase(name);
  write(`streams/${name}.bin`, stream);
  recorded.streams[name] = { md5: samplesMd5(decoded), bits, psnr: psnr.y };
}
for (const effort of EFFORTS) recorded.anchor[effort] = await anchorSlices(effort);
write('recorded.json', `${JSON.stringify(recorded, null, 2)}\n`);
