import type { z } from 'zod';

/** A plugin's options, less those that its schema lists as `encoderOnly`. No stream or header tells of those. */
export function decoderOptions(options: object, schema: z.ZodObject): Record<string, unknown> {
  const hidden = [schema.meta()?.encoderOnly].flat();
  return Object.fromEntries(Object.entries(options).filter(([key]) => !hidden.includes(key)));
}
