/** Slides SSIM's window over two planes, a row at a time, with the kernel in assembly/index.ts. */
import { readFileSync } from 'node:fs';

export const WINDOW = 11;

/** A plane at one of MS-SSIM's scales. */
export interface Level {
  readonly width: number;
  readonly height: number;
  readonly samples: Uint16Array | Int32Array;
}

interface Kernel {
  readonly memory: WebAssembly.Memory;
  /** Starts a comparison. Returns the byte address of two rows of `width` 32-bit samples, one after the other. */
  begin(width: number, peak: number): number;
  /** Takes in the two rows, and scores the windows that they complete. */
  addRows(): void;
  similaritySum(): number;
  structureSum(): number;
}

let kernel: Kernel | undefined;

function loadKernel(): Kernel {
  const module = new WebAssembly.Module(readFileSync(new URL('kernels.wasm', import.meta.url)));
  return new WebAssembly.Instance(module).exports as unknown as Kernel;
}

/** Means over all windows: of SSIM, and of its contrast and structure term alone. */
export function compareWindows(a: Level, b: Level, peak: number): { similarity: number; structure: number } {
  kernel ??= loadKernel();
  const { width, height } = a;
  const address = kernel.begin(width, peak);
  const rows = new Int32Array(kernel.memory.buffer, address, 2 * width);
  for (let start = 0; start < width * height; start += width) {
    rows.set(a.samples.subarray(start, start + width));
    rows.set(b.samples.subarray(start, start + width), width);
    kernel.addRows();
  }
  const windows = (width - WINDOW + 1) * (height - WINDOW + 1);
  return { similarity: kernel.similaritySum() / windows, structure: kernel.structureSum() / windows };
}
