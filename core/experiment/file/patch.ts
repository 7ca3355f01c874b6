// How changes to a codec compose, so that tools can be stacked in variants, sweeps and ablations.
import { InputError, suggest } from '../../errors.js';
import { isObject } from '../../is-object.js';
import { LISTS } from '../../plugin/kinds.js';

/** Codec keys as the user wrote them, not yet checked. */
export type Patch = Record<string, unknown>;

const own = (object: Patch, key: string): unknown => (Object.hasOwn(object, key) ? object[key] : undefined);
const pluginName = (entry: unknown): unknown => (isObject(entry) ? entry.use : entry);

/** Objects merge key by key, unless they name different plugins. Anything else replaces what was there. */
export function merge(inherited: unknown, change: unknown): unknown {
  if (!isObject(change)) return change;
  const base = typeof inherited === 'string' ? { use: inherited } : inherited;
  if (!isObject(base) || (change.use !== undefined && change.use !== base.use)) return change;
  const changed = Object.entries(change).map(([key, value]) => [key, merge(own(base, key), value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

/**
 * `codec` with `patch` applied. `defaults` is consulted only where the patch changes part of a value that `codec`
 * leaves out, so every other default is still the codec's to choose.
 */
export function applyPatch(codec: Patch, patch: Patch, defaults: Patch, where: string): Patch {
  const result = { ...codec };
  for (const [key, value] of Object.entries(patch)) {
    if (LISTS.some(({ add, remove }) => key === add || key === remove)) continue;
    result[key] = merge(own(codec, key) ?? own(defaults, key), value);
  }
  for (const keys of LISTS) {
    if (patch[keys.add] === undefined && patch[keys.remove] === undefined) continue;
    result[keys.key] = changeList(result[keys.key] ?? defaults[keys.key], patch, keys, where);
  }
  return result;
}

function changeList(
  given: unknown,
  patch: Patch,
  { key, add, remove }: (typeof LISTS)[number],
  where: string,
): unknown[] {
  const list = (name: string, value: unknown): unknown[] => {
    if (Array.isArray(value)) return [...value];
    throw new InputError(`${where}.${name}: expected a list`);
  };
  const plugins = list(key, given);
  const indexOf = (entry: unknown) => plugins.findIndex((other) => pluginName(other) === pluginName(entry));
  for (const name of list(remove, patch[remove] ?? [])) {
    if (indexOf(name) < 0) {
      const known = suggest(String(name), plugins.map(pluginName).map(String));
      throw new InputError(`${where}.${remove}: "${name}" is not among the ${key}. ${known}`);
    }
    plugins.splice(indexOf(name), 1);
  }
  for (const entry of list(add, patch[add] ?? [])) {
    const index = indexOf(entry);
    if (index < 0) plugins.push(entry);
    else if (isObject(entry)) plugins[index] = merge(plugins[index], entry);
  }
  return plugins;
}

/** Patches of successive layers, in which null takes back what the earlier ones gave for its key. */
export function withoutRemoved(patches: readonly Patch[]): Patch[] {
  const result = patches.map((patch) => ({ ...patch }));
  for (const key of new Set(patches.flatMap((patch) => Object.keys(patch)))) {
    const givers = result.filter((patch) => Object.hasOwn(patch, key));
    const removal = givers.findLastIndex((patch) => patch[key] === null);
    if (removal > 0) for (const patch of givers.slice(0, removal + 1)) delete patch[key];
    const nested = givers.filter((patch) => isObject(own(patch, key)));
    const inner = withoutRemoved(nested.map((patch) => patch[key] as Patch));
    for (const [i, patch] of nested.entries()) patch[key] = inner[i];
  }
  return result;
}

/** Turns a dotted key into nested objects. `predictors.NAME.OPTION` reaches into that list, and so for the other lists. */
export function nest(dottedKey: string, value: unknown, where: string): Patch {
  const path = dottedKey.split('.');
  if (path.length > 16 || path.some((key) => key === '' || key === '__proto__')) {
    throw new InputError(`${where}: "${dottedKey}" is not a key such as anchor.effort`);
  }
  const build = ([key, ...rest]: string[]): Patch => {
    const list = LISTS.find((keys) => keys.key === key);
    if (list && rest.length > 1) return { [list.add]: [{ use: rest[0], ...build(rest.slice(1)) }] };
    return { [key]: rest.length > 0 ? build(rest) : value };
  };
  return build(path);
}
