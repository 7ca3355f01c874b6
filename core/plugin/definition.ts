import { z } from 'zod';
import type { Kernels } from '../kernels/kernels.js';
import type { Dump, Example, Shape } from '../network/contract.js';
import type { Standard } from './base.js';
import type { PluginKind, PluginProducts } from './kinds.js';
import type { LoopFilter } from './loop-filter.js';
import type { DECODER_SETTINGS, Settings } from './settings.js';
import type { Syntax } from './syntax.js';
import type { Report, SampleFormat, Token } from './tokens.js';

/** The shortest and the longest side of a block, each a power of two from 1 to 64. */
export type Sides = readonly [number, number];

export const USUAL_SIDES: Sides = [4, 32];
export const ALL_SIDES: Sides = [1, 64];

/** What a plugin is given, once for each codec that uses it. */
export interface PluginContext<Options> {
  readonly options: Options;
  readonly format: SampleFormat;
  /** The QP of luma, which holds for the whole picture. */
  readonly qp: number;
  readonly settings: Settings;
  readonly kernels: Kernels;
  readonly syntax: Syntax;
  readonly report: Report;
  /** A service by its token, or a new instance of an `@injectable()` class. */
  resolve<T>(token: Token<T> | (new (...services: never[]) => T)): T;
}

export interface PluginSpec<Schema extends z.ZodObject, Product> {
  /** Lower-case words joined by hyphens; unique among all plugins. */
  readonly name: string;
  readonly version: string;
  /** One line. */
  readonly description: string;
  /** Options must be plain JSON, since streams and results record them. */
  readonly options?: Schema;
  /**
   * The sides of the blocks that the plugin can take; by default 4 to 32. A predictor or a transform is not offered to
   * other blocks. Any other plugin that is handed blocks is refused by a codec that has such.
   */
  readonly sides?: Sides;
  /** A setting that takes the plugin out of its list when it is false. */
  readonly switchedBy?: (typeof DECODER_SETTINGS)[number];
  /** A plain `Error` thrown here refuses the codec, with its message as the reason. */
  create(context: PluginContext<z.output<Schema>>): Product;
  /**
   * For `intralab model import --for NAME`: what the plugin would give a network with inputs of these shapes, made from
   * a dump. Up to `count` examples are taken, so spread that many over the whole dump. A plain `Error` refuses,
   * as it should if the plugin could not use these inputs and this output.
   */
  examples?(dump: Dump, inputs: readonly Shape[], count: number, output: Shape): AsyncIterable<Example>;
}

export interface PluginDefinition<Kind extends PluginKind = PluginKind>
  extends PluginSpec<z.ZodObject, PluginProducts[Kind]> {
  readonly kind: Kind;
  readonly options: z.ZodObject;
}

export interface BaseDefinition extends PluginDefinition<'base'>, Standard {}

type Definer<Kind extends PluginKind> = <Schema extends z.ZodObject>(
  spec: PluginSpec<Schema, PluginProducts[Kind]>,
) => PluginDefinition<Kind>;

function definer<Kind extends PluginKind>(kind: Kind): Definer<Kind> {
  return (spec) => ({ ...spec, kind, options: spec.options ?? z.object({}) }) as PluginDefinition<Kind>;
}

export const definePredictor: Definer<'predictor'> = definer('predictor');
export const definePadder: Definer<'padder'> = definer('padder');
export const definePartitioner: Definer<'partitioner'> = definer('partitioner');
export const defineReferenceLines: Definer<'reference-lines'> = definer('reference-lines');
export const defineModeCoding: Definer<'mode-coding'> = definer('mode-coding');
export const defineTransform: Definer<'transform'> = definer('transform');
export const defineResidual: Definer<'residual'> = definer('residual');
export const defineEntropy: Definer<'entropy'> = definer('entropy');

export function defineLoopFilter<Schema extends z.ZodObject, ForPicture, ForCtu>(
  spec: PluginSpec<Schema, LoopFilter<ForPicture, ForCtu>>,
): PluginDefinition<'loop-filter'> {
  return definer('loop-filter')(spec);
}

export function defineBase<Schema extends z.ZodObject>(
  spec: PluginSpec<Schema, PluginProducts['base']> & Standard,
): BaseDefinition {
  return definer('base')(spec) as BaseDefinition;
}
