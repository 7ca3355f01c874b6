import { z } from 'zod';
import type { Kernels } from '../kernels/kernels.js';
import type { Padder } from './padder.js';
import type { Partitioner } from './partitioner.js';
import type { Predictor } from './predictor.js';
import type { ReferenceLines } from './reference-lines.js';
import type { Syntax } from './syntax.js';
import type { Report, SampleFormat, Token } from './tokens.js';

/** What each kind of plugin creates. A predictor plugin may create several, to replace several others. */
export interface PluginProducts {
  predictor: Predictor | readonly Predictor[];
  padder: Padder;
  partitioner: Partitioner;
  'reference-lines': ReferenceLines;
}

export type PluginKind = keyof PluginProducts;

export const PLUGIN_KINDS: readonly PluginKind[] = ['predictor', 'padder', 'partitioner', 'reference-lines'];

/** What a plugin is given, once for each codec that uses it. */
export interface PluginContext<Options> {
  readonly options: Options;
  readonly format: SampleFormat;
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
  /** A plain `Error` thrown here refuses the codec, with its message as the reason. */
  create(context: PluginContext<z.output<Schema>>): Product;
}

export interface PluginDefinition<Kind extends PluginKind = PluginKind>
  extends PluginSpec<z.ZodObject, PluginProducts[Kind]> {
  readonly kind: Kind;
  readonly options: z.ZodObject;
}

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
