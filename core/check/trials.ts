// The pictures, settings and other plugins that a plugin is tried with.
import type { CodecConfig } from '../codec/config.js';
import { samplePictures } from '../package-files.js';
import { describeFormat } from '../picture/layout.js';
import type { PluginDefinition } from '../plugin/definition.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { findCompanies, type Hosts, type Member } from './company.js';
import { EVERY_SHAPE_SIDE, FORCING_PLUGINS } from './forcing.js';
import { crop, readScene, type Scene, testCard } from './scenes.js';

export interface Trial {
  /** What the plugin and its company are added to. */
  readonly codec: CodecConfig;
  /** Set if the trial is dropped without a word when the plugins refuse it. */
  readonly isOptional?: boolean;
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

async function readBundled(): Promise<{ samples: Scene[]; photos: Scene[]; deep: Scene }> {
  const samples = await Promise.all(samplePictures().map((path) => readScene(path)));
  const photos = samples.filter(({ format }) => format.chroma === '420');
  return { samples, photos, deep: await readScene(samplePictures()[samples.indexOf(photos[1])], { bitDepth: 10 }) };
}

let bundled: ReturnType<typeof readBundled> | undefined;

export async function planTrials(
  registry: PluginRegistry,
  subject: Member,
  { home, others }: Hosts,
  inputs: readonly string[],
): Promise<Trials> {
  const own = await Promise.all(inputs.map((path) => readScene(path)));
  bundled ??= readBundled();
  const { samples, photos, deep } = await bundled;
  const sets = findCompanies(registry, subject, home);
  const { everyShape, everyLine, everySide } = FORCING_PLUGINS;
  const ofOtherKinds = (...plugins: PluginDefinition[]) => plugins.filter(({ kind }) => kind !== subject.kind);
  const forcing = ofOtherKinds(everyShape, everyLine);
  const side = EVERY_SHAPE_SIDE;
  const trial = (scene: Scene, qp: number, settings: Trial['settings'], company: Trial['company'] = []): Trial => ({
    codec: home,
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
      ...others.map((codec) => ({ ...trial(crop(photos[0], 72, 40), 32, fast), codec })),
      ...[home, ...others].flatMap((codec) =>
        ofOtherKinds(everySide).map((partitioner) => ({
          ...trial(crop(deep, side, side), 32, fast, [partitioner]),
          codec,
          isOptional: true,
        })),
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

export function describeTrial({ codec, scene, qp, settings: { effort, ctusPerSlice }, company }: Trial): string {
  const slices = ctusPerSlice ? `, ${ctusPerSlice} coding tree units a slice` : '';
  const others = company.length > 0 ? `, with ${company.map(({ name }) => name).join(', ')}` : '';
  return `${scene.name} (${describeFormat(scene.format)}) at QP ${qp}, base ${codec.base.use}, effort ${effort}${slices}${others}`;
}
