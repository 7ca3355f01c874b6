// Resolves the variants that use our codec, and finds the files that decide their jobs.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type CodecConfig, parseCodec, resolveCodec } from '../../codec/config.js';
import { checkCodec } from '../../codec/container.js';
import { allChoices } from '../../codec/setup.js';
import { InputError } from '../../errors.js';
import { contained, TimeLimitError } from '../../plugin/guards.js';
import { loadPlugins } from '../../plugin/load.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import { composeCodec, departuresOf } from '../file/codec-file.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import type { Patch } from '../file/patch.js';
import type { VariantSpec } from '../file/variants.js';
import { digest, environmentPrint, type Fingerprint, fingerprint, isFile } from '../fingerprint.js';
import { hashValue } from '../hash.js';
import type { OwnCoder, Workload } from '../jobs/job.js';
import type { VariantSummary } from '../summary.js';
import { dependencies, variablesIn } from './imports.js';
import type { Input } from './probe.js';

const ownFile = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export function intralabVersion(): string {
  return JSON.parse(readFileSync(ownFile('../../../../package.json'), 'utf8')).version;
}

/** The built code that decides a job: what a worker runs, what a plugin may call, and the kernels. */
export function coreFiles(): Fingerprint {
  const scripts = ['../jobs/codec-job.js', '../jobs/outside-job.js', '../../plugin/index.js'];
  return fingerprint(dependencies(scripts.map(ownFile), true));
}

/** The plugins of every layer, with files made absolute since each layer has a folder of its own. */
export function pluginSpecifiers(document: ExperimentDocument): Workload['plugins'] {
  const specifiers = document.history(['plugins']).flatMap(({ layer, value }) =>
    [value].flat().map((written) => {
      const specifier = portablePath(layer.folder, String(written));
      const path = resolve(layer.folder, specifier);
      return specifier.startsWith('.') || isFile(path) ? path : specifier;
    }),
  );
  return { specifiers: [...new Set(specifiers)], folder: document.main.folder };
}

function inputsOf(pluginFile: string, builtIn: boolean): { files: Fingerprint; variables: string[] } {
  const paths = dependencies([pluginFile], builtIn);
  return { files: fingerprint(paths), variables: variablesIn(paths) };
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** How long planning waits for a codec to be created. A slower one is left to its jobs. */
const SECONDS_TO_CREATE = 5;

const UNKNOWN_PLUGIN = /unknown \S+ plugin ("[^"]*")/;

/** The lines of an error's stack that lie in one of these files. */
function framesIn(error: unknown, files: readonly string[]): string[] {
  const lines = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  return lines.filter((line) => /^\s+at /.test(line) && files.some((file) => line.includes(file)));
}

/** Whether a refusal began in the user's own code, and not in a check of ours or of a built-in plugin. */
function isThrownFromOutside(refusal: InputError, plugins: OwnCoder['plugins']): boolean {
  const outside = plugins.filter(({ builtIn }) => !builtIn).map(({ file }) => file);
  return 'cause' in refusal && (!(refusal.cause instanceof Error) || framesIn(refusal.cause, outside).length > 0);
}

interface Resolved {
  readonly coder: OwnCoder;
  readonly identity: string;
  readonly summary: VariantSummary;
}

const placeOf = ({ patches, where }: VariantSpec): string => (patches.length === 1 ? patches[0].where : where);

export class OwnCodecs {
  /** Of faults in plugins, which will fail some jobs but do not stop the run. */
  readonly notices: string[];
  /** Lists of outside plugins that were too slow to create, so that a sweep waits only once. */
  private readonly stalled = new Set<string>();
  private readonly pluginFiles = new Map<string, ReturnType<typeof inputsOf>>();

  private constructor(
    readonly registry: PluginRegistry,
    private readonly variants: ReadonlyMap<string, VariantSpec>,
    private readonly folder: string,
    /** What went wrong with each plugin file that did not load. */
    readonly loadFailures: ReadonlyMap<string, string>,
  ) {
    this.notices = [...loadFailures.values()].map((failure) => `A plugin file did not load: ${failure}`);
  }

  static async load({ specifiers, folder }: Workload['plugins'], variants: ReadonlyMap<string, VariantSpec>) {
    const failures = new Map<string, string>();
    const registry = await loadPlugins(specifiers, folder, (file, error) => {
      failures.set(file, [error.message, ...framesIn(error.cause, [file])].join('\n'));
    });
    return new OwnCodecs(registry, variants, folder, failures);
  }

  resolve(spec: VariantSpec, qps: number[]): Resolved {
    const written = this.written(spec);
    let codec: CodecConfig;
    try {
      codec = parseCodec(written, this.registry);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A file that did not load never told its plugins' names, so any unknown one may be among them.
      const missing = this.loadFailures.size > 0 && UNKNOWN_PLUGIN.exec(error.message)?.[1];
      if (missing) return this.unloaded(spec, qps, missing);
      throw new InputError(`${placeOf(spec)}: ${error.message}`);
    }
    const used = allChoices(codec).map(({ kind, choice }) => this.registry.get(kind, choice.use));
    const plugins = used.map(({ definition: { name, kind, version }, file, builtIn }) => {
      const { files, variables } = this.pluginFiles.get(file) ?? inputsOf(file, builtIn);
      this.pluginFiles.set(file, { files, variables });
      return {
        coder: { name, file, builtIn },
        files,
        variables,
        summary: { name, kind, version, hash: digest(files) },
      };
    });
    // An option such as `weights: 'trained.bin'` makes that file part of the codec.
    const paths = stringsIn(codec).filter((text) => /[./\\]/.test(text));
    const folders = [this.folder, '.', ...used.flatMap(({ file, builtIn }) => (builtIn ? [] : dirname(file)))];
    const data = fingerprint(paths.flatMap((path) => folders.map((folder) => resolve(folder, path))).filter(isFile));
    const environment = environmentPrint(plugins.flatMap(({ variables }) => variables));
    const summaries = plugins.map(({ summary }) => summary);
    return {
      coder: {
        kind: 'codec',
        codec,
        plugins: plugins.map(({ coder }) => coder),
        files: Object.assign({}, ...plugins.map(({ files }) => files), data),
        environment,
      },
      identity: hashValue([codec, summaries, digest(data), environment]),
      summary: {
        name: spec.name,
        qps,
        kind: 'codec',
        codec: { ...codec },
        plugins: summaries,
        departures: departuresOf(codec, this.registry),
      },
    };
  }

  /**
   * Refuses a codec whose plugins refuse their options, each other or an input's samples. One whose outside
   * plugin throws, exits or stalls is let through: its jobs then fail with the cause, and the others finish.
   */
  check(spec: VariantSpec, { codec, plugins }: OwnCoder, inputs: readonly Input[]): void {
    const outside = String(plugins.filter(({ builtIn }) => !builtIn).map(({ name }) => name));
    for (const { name, format } of this.stalled.has(outside) ? [] : inputs) {
      try {
        contained(SECONDS_TO_CREATE, () => checkCodec(codec, this.registry, format));
      } catch (error) {
        if (error instanceof InputError && isThrownFromOutside(error, plugins)) {
          this.notices.push(`${spec.where}: for ${name}: ${error.message}`);
        } else if (error instanceof InputError) {
          // This throws first if the refusal has nothing to do with the input.
          resolveCodec(codec, this.registry, placeOf(spec));
          throw new InputError(`${spec.where}: for ${name}: ${error.message}`);
        }
        if (error instanceof TimeLimitError && outside) this.stalled.add(outside);
        return;
      }
    }
  }

  /** A variant whose jobs will all fail, for want of the plugin called `missing`. */
  private unloaded(spec: VariantSpec, qps: number[], missing: string): Resolved {
    const causes = [...this.loadFailures.values()].join('\n');
    const loadFailure = `plugin ${missing} is in none of the files that loaded. ${causes}`;
    const codec = parseCodec({}, this.registry);
    return {
      coder: { kind: 'codec', codec, plugins: [], files: {}, environment: {}, loadFailure },
      identity: hashValue(['not loaded', spec.name]),
      summary: { name: spec.name, qps, kind: 'codec', codec: this.written(spec), plugins: [], departures: [] },
    };
  }

  /** The codec as if it had been written out in one place. */
  private written(spec: VariantSpec): Patch {
    return composeCodec(this.patchesOf(spec), this.registry);
  }

  private patchesOf({ from, patches }: VariantSpec): VariantSpec['patches'] {
    const parent = from === undefined ? undefined : this.variants.get(from);
    return parent ? [...this.patchesOf(parent), ...patches] : patches;
  }
}
