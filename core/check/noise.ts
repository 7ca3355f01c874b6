/** A whole number from 0 to 65535 that looks random, and is the same for the same index in every run. */
export const noiseAt = (index: number): number => Math.imul(Math.imul(index, index + 1) + 7, 0x9e3779b1) >>> 16;

/** Does the work while the planes hold noise in place of their samples. */
export function withNoiseIn<T>(planes: readonly { samples: Uint16Array }[], maxValue: number, work: () => T): T {
  const saved = planes.map(({ samples }) => samples.slice());
  for (const { samples } of planes) for (let i = 0; i < samples.length; i++) samples[i] = noiseAt(i) & maxValue;
  try {
    return work();
  } finally {
    for (const [index, { samples }] of planes.entries()) samples.set(saved[index]);
  }
}
