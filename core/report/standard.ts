import type { CodecConfig } from '../codec/config.js';

/** Which standard a stream keeps to, as a phrase. */
export function describeStandard({ base }: CodecConfig, conforms: boolean): string {
  const standard = base.use.toUpperCase();
  return conforms ? `standard ${standard}` : `${standard} with changes, which only intralab decodes`;
}
