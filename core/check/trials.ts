// The pictures, settings and other plugins that a plugin is tried with.
import { type CodecConfig, codecPlugins, resolveCodec } from '../codec/config.js';
import { choicesOf, type PluginChoice } from '../codec/setup.js';
import { samplePictures } from '../package-files.js';
import { describeFormat } from '../picture/layout.js';
import type { PluginDefinition } from '../plugin/definition.js';
import { kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { EVERY_SHAPE_SIDE, FORCING_PLUGINS } from './company.js';
import { crop, readScene, type Scene, testCard } from './scenes.js';

export interface Trial {
  readonly scene: Scene;
  readonly qp: number;
  /** Codec keys that name no plugin. */
  readonly settings: { readonly effort: string; readonly ctusPerSlice?: number };
  /** Plugins of other kinds, used in place of the anchor's. */
  readonly company: readonly PluginDefinition[];
}

export interface Trials {
  /** Small, since every call is watched. The first is an ordinary photograph. */
  readonly watched: readonly Trial[];
  /** Larger, and run only while an option has yet to be chosen. */
  readonly further: readonly Trial[];
}

/** Sets of built-in plugins, one of each other kind, which between them hold all that are not in the anchor. */
function companies(registry: PluginRegistry, subjectKind: PluginKind): PluginDefinition[][] {
  const anchor = codecPlugins(resolveCodec({}, registry, 'the anchor'));
  const others = registry.all().filter(({ builtIn, definition }) => builtIn && !anchor.includes(definition.name));
  const byKind = PLUGIN_KINDS.filter((kind) => kind !== subjectKind)
    .map((kind) => others.flatMap(({ definition }) => (definition.kind === kind ? definition : [])))
    .filter((plugins) => plugins.length > 0);
  const length = Math.max(1, ...byKind.map((plugins) => plugins.length));
  return Array.from({ length }, (_, round) => byKind.map((plugins) => plugins[round % plugins.length]));
}

export async function planTrials(
  registry: PluginRegistry,
  subjectKind: PluginKind,
  inputs: readonly string[],
): Promise<Trials> {
  const own = await Promise.all(inputs.map((path) => readScene(path)));
  const samples = await Promise.all(samplePictures().map((path) => readScene(path)));
  const photos = samples.filter(({ format }) => format.chroma === '420');
  const sets = companies(registry, subjectKind);
  const forcing = FORCING_PLUGINS.filter(({ kind }) => kind !== subjectKind);
  const side = EVERY_SHAPE_SIDE;
  const deep = await readScene(samplePictures()[samples.indexOf(photos[1])], { bitDepth: 10 });
  const trial = (scene: Scene, qp: number, settings: Trial['settings'], company: Trial['company'] = []): Trial => ({
    scene,
    qp,
    settings,
    company,
  });
  const [fast, standard, thorough] = ['fast', 'standard', 'thorough'].map((effort) => ({ effort }));
  return {
    watched: [
      trial(crop(photos[0], 104, 88), 27, standard),
      // Four units to a row and five to a slice: the third row's first block has only its above-right neighbour.
      trial(crop(deep, side, side), 37, { ...fast, ctusPerSlice: 5 }, forcing),
      trial(
        testCard({ width: side, height: side, chroma: '444', bitDepth: 8 }),
        40,
        { ...fast, ctusPerSlice: 5 },
        forcing,
      ),
      trial(testCard({ width: 75, height: 37, chroma: '444', bitDepth: 10 }), 12, fast),
      trial(testCard({ width: 40, height: 32, chroma: '420', bitDepth: 8 }), 22, thorough),
      trial(testCard({ width: 64, height: 64, chroma: '400', bitDepth: 8 }), 45, fast),
      ...sets.map((company, i) =>
        trial(crop(photos[i % photos.length], 72, 72), 32, { ...fast, ctusPerSlice: 3 }, company),
      ),
      ...own.map((scene) => trial(crop(scene, 104, 88), 27, fast)),
    ],
    further: [
      ...own.flatMap((scene) => [22, 37].map((qp) => trial(crop(scene, 1024, 1024), qp, standard))),
      ...own.map((scene) => trial(crop(scene, 1024, 1024), 27, standard, sets[0])),
      ...samples.map((scene, i) => trial(crop(scene, 320, 256), i % 2 === 0 ? 22 : 37, standard)),
      ...samples.map((scene) => trial(crop(scene, 256, 192), 27, fast, sets[0])),
    ],
  };
}

/** `base` with these plugins: one of a list is added, or changed in its place; any other replaces that of its kind. */
export function codecWith(
  base: CodecConfig,
  plugins: readonly { kind: PluginKind; choice: PluginChoice }[],
): Record<string, unknown> {
  let codec = base;
  for (const { kind, choice } of plugins) {
    const { key, list } = kindInfo(kind);
    const listed = choicesOf(codec, kind);
    const place = listed.findIndex(({ use }) => use === choice.use);
    codec = { ...codec, [key]: list ? listed.toSpliced(place < 0 ? listed.length : place, 1, choice) : choice };
  }
  return { ...codec };
}

export function describeTrial({ scene, qp, settings: { effort, ctusPerSlice }, company }: Trial): string {
  const slices = ctusPerSlice ? `, ${ctusPerSlice} coding tree units a slice` : '';
  const others = company.length > 0 ? `, with ${company.map(({ name }) => name).join(', ')}` : '';
  return `${scene.name} (${describeFormat(scene.format)}) at QP ${qp}, effort ${effort}${slices}${others}`;
}
