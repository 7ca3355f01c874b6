// Records the BD-rates that compression.test.ts holds, and prints what moved. Run it with `npm run record:compression`.
import { readFileSync, writeFileSync } from 'node:fs';
import { ADDED, bdRates, curvesOf, HELD, RECORD_FILE, REMOVED, RIVALS } from './measure.mjs';

const before = JSON.parse(readFileSync(RECORD_FILE, 'utf8'));
const anchor = await curvesOf({});
// The reference is kept, so that figures stay comparable. Delete it from the file if the pictures change.
const after = { held: {}, tools: {}, reference: before.reference ?? anchor };

for (const [group, codecs, against] of [
  ['held', HELD, after.reference],
  ['tools', { ...ADDED, ...REMOVED }, anchor],
]) {
  for (const [name, codec] of Object.entries(codecs)) {
    const rival = RIVALS[name] ? await curvesOf(RIVALS[name]) : against;
    const [was, now] = [before[group]?.[name], bdRates(rival, await curvesOf(codec))];
    after[group][name] = now;
    console.log(`${name.padEnd(20)} Y ${was?.y ?? 'none'} → ${now.y}, YUV ${was?.yuv ?? 'none'} → ${now.yuv}`);
  }
}
writeFileSync(RECORD_FILE, `${JSON.stringify(after, null, 2)}\n`);
