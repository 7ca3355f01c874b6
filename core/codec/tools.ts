// Creates a codec's plugins, and holds each to what the others need of it.
import type { DependencyContainer } from 'tsyringe';
import { InputError } from '../errors.js';
import { ModelLibrary } from '../network/library.js';
import type { UsedPlugin } from '../plugin/base.js';
import { type PluginContext, type Sides, USUAL_SIDES } from '../plugin/definition.js';
import { kindInfo, type PluginKind, type PluginProducts } from '../plugin/kinds.js';
import type { ModeCoding } from '../plugin/mode-coding.js';
import type { Predictor } from '../plugin/predictor.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { inheriting, problemWithPredictor } from '../plugin/replacement.js';
import { SETTINGS, type Settings } from '../plugin/settings.js';
import { FORMAT, KERNELS, LAST_DATA, MODELS, OPTIONS, PREDICTORS, REPORT, SYNTAX } from '../plugin/tokens.js';
import { follow } from './data-trail.js';
import { defaultChoice } from './defaults.js';
import { decoderOptions } from './encoder-only.js';
import { Contexts } from './entropy/contexts.js';
import { Frame } from './frame.js';
import { type CodecSetup, choicesOf, type Listed, type PluginChoice } from './setup.js';
import { ToolLog } from './tool-log.js';

const MODE_CODING_MEMBERS: readonly (keyof ModeCoding)[] = [
  'likelyCount',
  'leftOf',
  'aboveOf',
  'listLikely',
  'codeIsLikely',
  'codePlace',
  'chromaCount',
  'chromaMode',
  'codeChroma',
];

/** A plain error is a refusal. A TypeError or the like is a fault in the plugin, and needs its stack. */
export function isCrash(error: unknown): boolean {
  return error instanceof Error && error.constructor !== Error && !(error instanceof InputError);
}

export function covers([least, most]: Sides, shorter: number, longer: number): boolean {
  return least <= shorter && longer <= most;
}

function checkProduct(product: unknown, kind: PluginKind): void {
  if (typeof product !== 'object' || product === null) throw new Error('create() must return an object');
  if (product instanceof Promise) {
    product.catch(() => {});
    throw new Error("create() must not be async; await at the file's top level instead");
  }
  const missing = kindInfo(kind).required.find((name) => typeof Reflect.get(product, name) !== 'function');
  if (missing) throw new Error(`a ${kind} plugin needs a method ${missing}()`);
}

export class ToolMaker {
  /** What was created for the codec's keys, in order. */
  readonly used: UsedPlugin[] = [];
  /** The sides of the partitioner's blocks, once that is created. */
  blockSides: Sides = USUAL_SIDES;
  private readonly predictors: Listed<Predictor>[] = [];
  private readonly settings: Settings;

  constructor(
    private readonly container: DependencyContainer,
    private readonly registry: PluginRegistry,
    private readonly setup: CodecSetup,
  ) {
    this.settings = Object.fromEntries(
      Object.entries(setup.codec).filter(([key]) => key in SETTINGS.shape),
    ) as Settings;
  }

  one<Kind extends PluginKind>(kind: Kind): PluginProducts[Kind] {
    return this.list(kind)[0].product;
  }

  list<Kind extends PluginKind>(kind: Kind): Listed<PluginProducts[Kind]>[] {
    return choicesOf(this.setup.codec, kind).flatMap((choice) => this.use(kind, choice) ?? []);
  }

  /** The base's own plugin of a kind, or `chosen` if the codec has that anyway. */
  fromBase<Kind extends PluginKind>(kind: Kind, chosen: PluginProducts[Kind]): PluginProducts[Kind] {
    const choice = defaultChoice(this.setup.codec, kind, this.registry);
    return choicesOf(this.setup.codec, kind)[0].use === choice.use ? chosen : this.create(kind, choice);
  }

  listPredictors(): Listed<Predictor>[] {
    const { predictors } = this;
    for (const choice of this.setup.codec.predictors) {
      const made = this.use('predictor', choice);
      for (const product of made ? [made.product].flat() : [])
        this.addPredictor({ ...(made as Listed<unknown>), product });
    }
    return predictors;
  }

  /** The codec's mode coding, with the base's for all that it leaves out. */
  modeCoding(): Required<ModeCoding> {
    const own = this.one('mode-coding');
    const isWhole = MODE_CODING_MEMBERS.every((name) => own[name] !== undefined);
    const fallback = isWhole ? own : this.fromBase('mode-coding', own);
    const members = MODE_CODING_MEMBERS.map((name) => {
      const owner = own[name] === undefined ? fallback : own;
      const member = owner[name];
      return [name, typeof member === 'function' ? member.bind(owner) : member];
    });
    return { ...Object.fromEntries(members), readsSamples: own.readsSamples === true };
  }

  /** Refuses a plugin that would meet blocks of a size that it did not ask for. */
  requireSides({ name, sides }: Listed<unknown>): void {
    if (covers(sides, ...this.blockSides)) return;
    const partitioner = this.setup.codec.partitioner.use;
    throw new InputError(
      `plugin "${name}" takes blocks with sides of ${sides.join(' to ')}, but partitioner "${partitioner}" makes ${this.blockSides.join(' to ')}; if it can take those, say so in its \`sides\``,
    );
  }

  private addPredictor(made: Listed<Predictor>): void {
    const { predictors } = this;
    const { name, product } = made;
    const problem = problemWithPredictor(product);
    if (problem) throw new InputError(`plugin "${name}": ${problem}`);
    if (product.listed || product.replaces) this.requireSides(made);
    if (product.replaces === undefined) return void predictors.push(made);
    const place = predictors.findIndex((earlier) => earlier.product === product.replaces);
    if (place < 0 || product.modes.length !== product.replaces.modes.length) {
      throw new InputError(`plugin "${name}": it can replace only an injected predictor with the same modes`);
    }
    predictors[place] = { ...predictors[place], product: inheriting(product, product.replaces) };
  }

  private use<Kind extends PluginKind>(kind: Kind, choice: PluginChoice): Listed<PluginProducts[Kind]> | undefined {
    const { use: name, ...options } = choice;
    const { definition, builtIn } = this.registry.get(kind, name);
    const { switchedBy, sides = USUAL_SIDES } = definition;
    if (switchedBy && kindInfo(kind).list && !this.setup.codec[switchedBy]) return undefined;
    if (kindInfo(kind).meetsBlocks) this.requireSides({ name, sides, product: undefined });
    const product = this.create(kind, choice);
    this.used.push({ kind, name, options: decoderOptions(options, definition.options), builtIn, product });
    return { name, product, sides };
  }

  private create<Kind extends PluginKind>(kind: Kind, { use, ...options }: PluginChoice): PluginProducts[Kind] {
    const scope = this.container.createChildContainer();
    const report = scope.resolve(ToolLog).reporter(use);
    scope.registerInstance(OPTIONS, options);
    scope.registerInstance(REPORT, report);
    if (kind === 'predictor') scope.register(LAST_DATA, { useFactory: () => follow(scope.resolve(Frame), use) });
    scope.registerInstance(MODELS, scope.resolve(ModelLibrary).modelsFor(use));
    scope.registerInstance(
      PREDICTORS,
      this.predictors.map(({ product }) => product),
    );
    const context: PluginContext<Record<string, unknown>> = {
      options,
      report,
      qp: this.setup.qp,
      settings: this.settings,
      format: scope.resolve(FORMAT),
      kernels: scope.resolve(KERNELS),
      syntax: scope.resolve(SYNTAX),
      resolve: (token) => scope.resolve(token as symbol),
    };
    const contexts = scope.resolve(Contexts);
    contexts.owner = use;
    try {
      const product = this.registry.get(kind, use).definition.create(context);
      checkProduct(product, kind);
      return product as PluginProducts[Kind];
    } catch (cause) {
      if (isCrash(cause)) throw cause;
      throw new InputError(`plugin "${use}": ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    } finally {
      contexts.owner = '';
    }
  }
}
