import type { z } from 'zod';

export type PluginKind = 'predictor' | 'padder' | 'partitioner' | 'reference-lines';

export interface PluginDefinition {
  readonly kind: PluginKind;
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly options: z.ZodObject;
}
