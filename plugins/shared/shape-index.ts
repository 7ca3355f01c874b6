/** A number under 64 for each pair of sides, which are powers of two up to 128. */
export function shapeIndex({ width, height }: { readonly width: number; readonly height: number }): number {
  return 8 * (31 - Math.clz32(width)) + 31 - Math.clz32(height);
}
