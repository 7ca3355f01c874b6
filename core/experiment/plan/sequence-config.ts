// The per-sequence configuration files of HM and VTM: lines of `Key : value`, with comments after `#`.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { asMeant } from '../../lenient.js';
import { type SourceOptions, sourceOptionsSchema } from '../../picture/options.js';
import { readTextFile } from '../../picture/text.js';
import { explainIssues } from '../file/issues.js';

export interface SequenceConfig {
  /** As written, often for another machine. */
  readonly inputFile: string;
  readonly format: SourceOptions;
  readonly frameSkip?: number;
  readonly frameStep?: number;
  /** How many frames of the file are taken, before the step thins them out. */
  readonly span?: number;
  readonly notices: readonly string[];
}

export const isSequenceConfig = (path: string) => /\.cfg$/i.test(path);

/** Where each key of the picture's format goes among our options. */
const FORMAT_KEYS = {
  SourceWidth: 'raw.width',
  SourceHeight: 'raw.height',
  InputBitDepth: 'raw.bitDepth',
  InputChromaFormat: 'raw.chroma',
  FrameRate: 'raw.frameRate',
  InternalBitDepth: 'bitDepth',
  ChromaFormatIDC: 'chroma',
};

/** Unless they are 0, these make HM and VTM code or measure other samples than we would. */
const UNSUPPORTED =
  /^(FieldCoding|MSBExtendedBitDepthC?|ClipInputVideoToRec709Range|ConfWin\w+|(Horizontal|Vertical)Padding|SourceScalingRatio\w+)$/i;

/** These need no notice: they change neither the samples nor the coding. */
const WITHOUT_EFFECT = /^(Level|Tier|Profile|BitstreamFile|ReconFile|Output\w+|SNRInternalColourSpace)$/i;

interface Line {
  readonly key: string;
  readonly value: string;
  readonly where: string;
}

/** By key in lower case. As in HM, the last line for a key counts. */
function readLines(path: string): Map<string, Line> {
  const lines = new Map<string, Line>();
  for (const [index, text] of readTextFile(path, { allowLegacy: true }).split('\n').entries()) {
    const line = text.replace(/#.*/, '').trim();
    const [, key, value] = /^(\w+)\s*:\s*(.*)$/.exec(line) ?? [];
    const where = `${path}: line ${index + 1}`;
    if (line !== '' && key === undefined) throw new InputError(`${where}: expected "Key : value"`);
    if (value) lines.set(key.toLowerCase(), { key, value: value.replace(/^"(.*)"$/, '$1'), where });
  }
  return lines;
}

type Take = (key: string) => Line | undefined;

function readFormat(take: Take): SourceOptions {
  const lines = Object.entries(FORMAT_KEYS).flatMap(([key, option]) => {
    const line = take(key);
    // 0 stands for "as the input".
    return line && (line.value !== '0' || option.startsWith('raw.')) ? { ...line, option } : [];
  });
  const valuesOf = (isRaw: boolean) =>
    Object.fromEntries(
      lines
        .filter(({ option }) => option.startsWith('raw.') === isRaw)
        .map(({ option, value }) => [option.split('.').at(-1), value]),
    );
  const raw = valuesOf(true);
  const scale = take('FrameScale');
  if (scale && raw.frameRate) raw.frameRate += `/${scale.value}`;
  const conversion = take('InputColourSpaceConvert');
  if (conversion?.value === 'RGBtoGBR') raw.planes = 'rgb';
  else if (conversion && conversion.value !== 'UNCHANGED') throw unsupported(conversion);
  const chromaDepth = take('InputBitDepthC');
  if (chromaDepth && !['0', raw.bitDepth].includes(chromaDepth.value)) throw unsupported(chromaDepth);

  const data = asMeant(sourceOptionsSchema, { ...valuesOf(false), raw });
  const parsed = sourceOptionsSchema.safeParse(data);
  if (parsed.success) return parsed.data;
  const { path, cause } = explainIssues(parsed.error.issues, sourceOptionsSchema, data);
  const line = lines.find(({ option }) => option === path.join('.'));
  throw new InputError(`${line?.where}: ${line?.key}: ${cause}`);
}

const unsupported = ({ where, key, value }: Line) => new InputError(`${where}: ${key} ${value} is not supported`);

function wholeNumber(line: Line | undefined): number | undefined {
  if (!line) return undefined;
  if (/^\d{1,9}$/.test(line.value)) return Number(line.value);
  throw new InputError(`${line.where}: ${line.key}: expected a whole number; found "${line.value}"`);
}

/** Undefined for a file that names no sequence, such as an encoder's own configuration. */
export function readSequenceConfig(path: string): SequenceConfig | undefined {
  const lines = readLines(path);
  const take: Take = (key) => {
    const line = lines.get(key.toLowerCase());
    lines.delete(key.toLowerCase());
    return line;
  };
  const [file, prefix] = [take('InputFile'), take('InputPathPrefix')];
  if (!file) return undefined;
  const config = {
    inputFile: `${prefix ? `${prefix.value}/` : ''}${file.value}`.replaceAll('\\', '/'),
    format: readFormat(take),
    frameSkip: wholeNumber(take('FrameSkip')),
    frameStep: wholeNumber(take('TemporalSubsampleRatio')) || undefined,
    span: wholeNumber(take('FramesToBeEncoded')) || undefined,
  };
  const others = [...lines.values()];
  const refused = others.find(({ key, value }) => UNSUPPORTED.test(key) && value !== '0');
  if (refused) throw unsupported(refused);
  const unused = others.map(({ key }) => key).filter((key) => !WITHOUT_EFFECT.test(key) && !UNSUPPORTED.test(key));
  const notices = unused.length > 0 ? [`these keys of its .cfg are not used: ${unused.join(', ')}`] : [];
  if (config.format.raw?.planes)
    notices.push('HM and VTM would code the RGB planes themselves, so their figures differ');
  return { ...config, notices };
}

/** The video is looked for from each folder in turn: by the path as written, and then by its last part alone. */
export function findVideo({ inputFile }: SequenceConfig, folders: readonly string[]): string | undefined {
  const paths = folders.flatMap((folder) => [resolve(folder, inputFile), resolve(folder, basename(inputFile))]);
  return paths.find((path) => existsSync(path));
}
