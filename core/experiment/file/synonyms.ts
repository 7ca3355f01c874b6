// What other tools call our keys. The nearest spelling would often be a key with another meaning.
import { suggest } from '../../errors.js';

/** The patterns are for keys in lower case, without `-` and `_`. */
const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [
    /^(frames?(to)?)?(skip|seek|start|first|begin|offset)(frames?|at)?$|^(fs|ss|from(frame)?|startingframe)$/,
    'frameSkip',
  ],
  [/^(frames?)?(step|stride|interval|every)(frames?)?$|^temporalsubsample(ratio)?$|^subsample$/, 'frameStep'],
  [/^(n|num|numberof|max|total)frames$|^frames?(count|num|limit|tobeencoded)$|^(limit|vframes)$/, 'frames'],
  [/^(framerate|fps)$/, 'format.raw.frameRate'],
  [/^(source)?width$/, 'format.raw.width'],
  [/^(source)?height$/, 'format.raw.height'],
  [/^inputbitdepth$/, 'format.raw.bitDepth'],
  [/^inputchromaformat$/, 'format.raw.chroma'],
  [/^internalbitdepth$/, 'format.bitDepth'],
];

export function suggestKey(key: string, known: readonly string[]): string {
  const plain = key.toLowerCase().replace(/[-_ ]/g, '');
  const synonym = SYNONYMS.find(([pattern, ours]) => pattern.test(plain) && known.includes(ours.split('.')[0]));
  return synonym ? `Did you mean "${synonym[1]}"?` : suggest(key, known);
}
