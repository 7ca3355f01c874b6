// Plain twin of the kernel.

export function scale(value: number, factor: number, bitDepth: number): number {
  const clip = (size: number) => Math.min(Math.max(size, -(1 << bitDepth)), (1 << bitDepth) - 1);
  return clip(Math.sign(value) * ((Math.abs(clip(value)) * factor + 1024) >> 11)) | 0;
}
