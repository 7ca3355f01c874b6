// Chooses the first frames whose streams are kept with the results, for the report's inspector.
import { suggest } from '../../errors.js';
import type { ExperimentDocument } from '../file/document.js';
import type { CodedVariant } from './jobs.js';
import type { Input } from './probe.js';

/** The default choice keeps a results folder fit for a repository, and its report fit for mail. */
const DEFAULT = { inputs: 4, variants: 6, samples: 1_200_000, largestPicture: 2_300_000 };
const MAX_STREAMS = 1000;

export interface InspectorChoice {
  readonly variants: readonly string[];
  readonly inputs: readonly string[];
  readonly qps: readonly number[];
}

function defaultInputs(inputs: readonly Input[]): string[] {
  const chosen: string[] = [];
  let total = 0;
  for (const { name, format } of inputs) {
    const samples = format.width * format.height;
    if (total + samples > (chosen.length === 0 ? DEFAULT.largestPicture : DEFAULT.samples)) continue;
    total += samples;
    if (chosen.push(name) === DEFAULT.inputs) break;
  }
  return chosen;
}

/** `allVariants` also has those that `--only` left out, which the file may still name. */
export function chooseInspected(
  document: ExperimentDocument,
  variants: readonly CodedVariant[],
  allVariants: readonly string[],
  inputs: readonly Input[],
): InspectorChoice {
  const { inspector = true } = document.settings;
  const own = variants.filter(({ coder }) => coder.kind === 'codec');
  if (inspector === false || own.length === 0) return { variants: [], inputs: [], qps: [] };
  const asked = inspector === true ? {} : inspector;
  const known = {
    variants: allVariants,
    inputs: inputs.map(({ name }) => name),
    qps: [...new Set(own.flatMap(({ qps }) => qps))].map(String),
  };
  for (const key of ['variants', 'inputs', 'qps'] as const) {
    const stranger = asked[key]?.map(String).find((name) => !known[key].includes(name));
    if (stranger === undefined) continue;
    const hint = suggest(stranger, known[key].slice(0, 50));
    throw document.error(['inspector', key], `"${stranger}" is not among the experiment's ${key}. ${hint}`);
  }
  const choice = {
    variants: asked.variants ?? own.slice(0, DEFAULT.variants).map(({ name }) => name),
    inputs: asked.inputs ?? defaultInputs(inputs),
    qps: asked.qps ?? [own[0].qps[own[0].qps.length >> 1]],
  };
  if (choice.variants.length * choice.inputs.length * choice.qps.length > MAX_STREAMS) {
    throw document.error(['inspector'], `past the limit of ${MAX_STREAMS} pictures`);
  }
  return choice;
}
