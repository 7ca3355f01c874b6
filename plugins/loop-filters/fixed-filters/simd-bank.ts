import { type Kernels, kernelModule } from 'intralab/plugin';
import { createInts } from '../../shared/kernel-arrays.js';
import { FilterBank } from './bank.js';
import { CLASSES, type Sample, TAPS } from './scene.js';

interface BankKernels {
  sumFilters(taps: number, length: number, classes: number, tables: number, count: number): number;
}

const KERNELS = kernelModule<BankKernels>(new URL('kernels.wasm', import.meta.url));
/** The taps, and zeros up to whole vectors. */
const LENGTH = (TAPS + 7) & -8;

/** The same bank, for a scene that fills in its `sample`. */
export class SimdBank extends FilterBank {
  readonly sample: Sample;
  private readonly addresses: number;
  private readonly wasm: BankKernels;

  constructor(stored: readonly string[], kernels: Kernels) {
    super(stored);
    const { memory } = kernels;
    const addresses = createInts(memory, CLASSES.length);
    for (const [classifier, table] of this.tables.entries()) {
      addresses[classifier] = memory.allocate(2 * LENGTH * CLASSES[classifier]);
      for (let filter = 0; filter < CLASSES[classifier]; filter++)
        memory.shorts.set(
          table.subarray(filter * TAPS, (filter + 1) * TAPS),
          addresses[classifier] / 2 + filter * LENGTH,
        );
    }
    this.sample = { taps: createInts(memory, LENGTH), classes: createInts(memory, CLASSES.length) };
    this.addresses = addresses.byteOffset;
    this.wasm = kernels.link(KERNELS);
  }

  protected override sumAt({ taps, classes }: Sample): number {
    return this.wasm.sumFilters(taps.byteOffset, LENGTH, classes.byteOffset, this.addresses, CLASSES.length);
  }
}
