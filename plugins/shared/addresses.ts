/** Where a kernel finds a sample of a line or of a plane. */
export function sampleAddress({ samples }: { readonly samples: Uint16Array }, index: number): number {
  return samples.byteOffset + 2 * index;
}
