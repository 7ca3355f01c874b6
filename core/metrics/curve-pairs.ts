/** Matches the anchor's curves with the test's, by their inputs' names. */
import { InputError } from '../errors.js';
import type { RatePoint } from './bd-rate.js';
import { type Conditions, difference } from './conditions.js';
import { inputStem, sequenceName, sizeInName } from './csv-columns.js';
import { nameWords } from './log-table.js';

export interface FilePoint extends RatePoint {
  readonly qp?: string;
  readonly conditions?: Conditions;
}

export interface FileCurves {
  readonly path: string;
  /** By input. */
  readonly curves: ReadonlyMap<string, FilePoint[]>;
  /** The inputs go by the names of log files, which may hold the variant's name too. */
  readonly areLogs: boolean;
}

/** One input's two curves. A curve is empty when its file lacks the input. */
export interface CurvePair {
  /** Empty when the files name no inputs. */
  readonly input: string;
  readonly anchor: FilePoint[];
  readonly test: FilePoint[];
}

/** `Cup_vtm` and `Dog_vtm` are of Cup and Dog, if the other side has no name with `vtm`. */
function withoutVariant({ curves, areLogs }: FileCurves, other: FileCurves): ReadonlyMap<string, FilePoint[]> {
  if (!areLogs || [...curves.keys()].some((name) => other.curves.has(name))) return curves;
  const own = [...curves.keys()].map(nameWords);
  const others = new Set([...other.curves.keys()].flatMap((name) => nameWords(name.toLowerCase())));
  const isVariant = (word: string) =>
    !others.has(word.toLowerCase()) && !/^\d+x\d+$/.test(word) && own.every((words) => words.includes(word));
  const names = own.map((words) => words.filter((word) => !isVariant(word)).join('_'));
  if (new Set(names).size < names.length || !names.every((name) => /^\p{L}/u.test(name))) return curves;
  return new Map([...curves.values()].map((points, i) => [names[i], points]));
}

export function pairUp(first: FileCurves, second: FileCurves, notices: string[]): CurvePair[] {
  const [anchor, test] = [withoutVariant(first, second), withoutVariant(second, first)];
  const [anchorNames, testNames] = [[...anchor.keys()], [...test.keys()]];
  const partner = (name: string): string | undefined => {
    if (test.has(name)) return name;
    for (const key of [inputStem, sequenceName]) {
      const [own, candidates] = [anchorNames, testNames].map((names) => names.filter((one) => key(one) === key(name)));
      if (candidates.length === 1 && own.length === 1) return candidates[0];
    }
    if (anchor.size > 1 || test.size > 1) return undefined;
    if (name && testNames[0]) notices.push(`the files name different inputs: "${name}" and "${testNames[0]}"`);
    return testNames[0];
  };
  const partners = anchorNames.map(partner);
  if (partners.every((name) => name === undefined)) {
    const [a, b] = [anchorNames, testNames].map((names) => names.slice(0, 3).join(', ') || 'none named');
    throw new InputError(`${first.path} (inputs: ${a}) and ${second.path} (inputs: ${b}) have no input in common`);
  }
  const pairs = [...anchor].map(([input, points], i) => {
    const name = partners[i];
    const others = (name !== undefined && test.get(name)) || [];
    checkConditions([...described(first.path, input, points), ...described(second.path, name ?? '', others)]);
    return { input, anchor: points, test: others };
  });
  const unmatched = [...test].filter(([input]) => !partners.includes(input));
  return [...pairs, ...unmatched.map(([input, points]) => ({ input, anchor: [], test: points }))];
}

const described = (path: string, input: string, points: readonly FilePoint[]) =>
  points.map(({ label, conditions }) => ({
    place: `${path}: ${label}`,
    conditions: { ...conditions, size: conditions?.size ?? sizeInName(input) },
  }));

function checkConditions(points: ReturnType<typeof described>): void {
  const kinds = [...new Map(points.toReversed().map((point) => [JSON.stringify(point.conditions), point])).values()];
  for (const [i, b] of kinds.entries()) {
    for (const a of kinds.slice(i + 1)) {
      const [said, other] = difference(a.conditions, b.conditions) ?? [];
      if (said) throw new InputError(`${a.place} has ${said}, but ${b.place} has ${other}. They cannot be compared.`);
    }
  }
}
