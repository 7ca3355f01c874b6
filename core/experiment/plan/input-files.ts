// From the `inputs` key to a list of files with distinct names, and the frames to take from each.
import { extname } from 'node:path';
import { InputError } from '../../errors.js';
import type { SourceOptions } from '../../picture/options.js';
import type { ExperimentDocument } from '../file/document.js';
import { merge } from '../file/patch.js';
import { PRESETS, type Preset } from '../file/presets.js';
import type { ExperimentFile, InputGroup } from '../file/schema.js';
import type { Summary } from '../summary.js';
import { type Entry, expandEntry } from './input-entries.js';
import { describeMissing, recognise } from './known-sequences.js';

export interface InputFile {
  readonly name: string;
  readonly class?: string;
  readonly outsideOverall?: boolean;
  readonly path: string;
  readonly options: SourceOptions;
  readonly frames?: number;
  readonly frameSkip: number;
  readonly frameStep: number;
  readonly notices: readonly string[];
}

export interface InputList {
  readonly files: InputFile[];
  readonly preset: Summary['preset'];
  /** Those about no single input. */
  readonly notices: string[];
}

/** Base names without extension, lengthened by the extension and then by folders only where two would be equal. */
export function distinctNames(paths: readonly string[]): string[] {
  const candidates = paths.map((path) => {
    const parts = path.split(/[\\/]/).filter(Boolean);
    const tails = parts.map((_, i) => parts.slice(-1 - i).join('/'));
    return tails.flatMap((tail) => [tail.slice(0, tail.length - extname(tail).length), tail]);
  });
  const uses = new Map<string, number>();
  for (const name of candidates.flatMap((list) => [...new Set(list)])) uses.set(name, (uses.get(name) ?? 0) + 1);
  return candidates.map((list) => list.find((name) => uses.get(name) === 1) ?? list[0]);
}

/** The experiment's keys win over a `.cfg`, and that over the preset. But a `.cfg` knows best how its file is stored. */
function settle({ listed, path, config }: Entry, group: InputGroup, settings: ExperimentFile, preset?: Preset) {
  const layers = [config?.format, settings.format, config && { raw: config.format.raw }, group.format];
  const given = layers.filter((layer) => layer !== undefined).reduce(merge, {}) as SourceOptions;
  const { sequence, defaults, notices = [] } = preset ? recognise(preset, path, given.raw) : {};
  const frameStep = group.frameStep ?? settings.frameStep ?? config?.frameStep ?? preset?.frameStep ?? 1;
  const span = config?.span ?? sequence?.span;
  const asked = group.frames ?? settings.frames;
  return {
    listed,
    given: group.name ?? sequence?.name,
    sequence,
    class: group.class ?? sequence?.class,
    path,
    options: preset ? (merge({ bitDepth: preset.bitDepth, raw: defaults }, given) as SourceOptions) : given,
    frames: span ? Math.min(asked ?? Infinity, Math.ceil(span / frameStep)) : asked,
    frameSkip: group.frameSkip ?? settings.frameSkip ?? config?.frameSkip ?? 0,
    frameStep,
    notices: [...(config?.notices ?? []), ...notices],
  };
}

type Settled = ReturnType<typeof settle> & { readonly where: string };

function withNames(found: readonly Settled[]): InputFile[] {
  const unnamed = [...new Set(found.flatMap(({ given, listed }) => (given ? [] : [listed])))];
  const names = new Map(distinctNames(unnamed).map((name, i) => [unnamed[i], name]));
  const owners = new Map<string, string>();
  return found.map(({ given, where, listed, sequence, ...file }) => {
    const name = given ?? String(names.get(listed)).replace(/\p{Cc}/gu, '?');
    if (owners.has(name)) {
      const both = [...new Set([owners.get(name), listed])].join(' and ');
      throw new InputError(`${where}: a second input is called "${name}" (${both}); give one of them a name`);
    }
    owners.set(name, listed);
    return { name, ...file };
  });
}

/** Puts the inputs in the order of the preset's tables, and keeps some classes out of the overall mean. */
function underPreset(name: keyof typeof PRESETS, found: readonly Settled[], notices: readonly string[]): InputList {
  const { sequences, classesOutsideOverall }: Preset = PRESETS[name];
  const place = ({ sequence }: Settled) => (sequence ? sequences.indexOf(sequence) : sequences.length);
  const files = withNames(found.toSorted((a, b) => place(a) - place(b)));
  const isOutside = (file: InputFile) => classesOutsideOverall.includes(file.class ?? '');
  const absent = sequences.filter((one) => !found.some(({ sequence }) => sequence === one));
  const preset = { name, missing: absent.map((one) => ({ name: one.name, class: one.class })) };
  const list = { files, preset, notices: [...notices, ...describeMissing(preset)] };
  if (files.every(isOutside)) {
    const notice = 'counts in the overall mean only because no class that belongs there is among the inputs';
    return { ...list, files: files.map((file) => ({ ...file, notices: [...file.notices, notice] })) };
  }
  return { ...list, files: files.map((file) => (isOutside(file) ? { ...file, outsideOverall: true } : file)) };
}

export function listInputs(document: ExperimentDocument): InputList {
  const { settings } = document;
  if (!settings.inputs) throw document.error(['inputs'], 'no inputs: list them here, or pass --inputs');
  const found = new Map<string, Settled>();
  const notices: string[] = [];
  for (const [index, written] of settings.inputs.entries()) {
    const where = document.where(['inputs', index]);
    const group: InputGroup = typeof written === 'string' ? { files: written } : written;
    const entries = expandEntry(document, [group.files].flat(), where, notices);
    if (group.name && entries.length > 1) throw new InputError(`${where}.name: one name for ${entries.length} files`);
    for (const entry of entries) {
      const file = settle(entry, group, settings, settings.preset && PRESETS[settings.preset]);
      // Globs may overlap; a file that two of them match in the same way counts once.
      found.set(JSON.stringify(file), { ...file, where });
    }
  }
  if (settings.preset) return underPreset(settings.preset, [...found.values()], notices);
  return { files: withNames([...found.values()]), preset: undefined, notices };
}
