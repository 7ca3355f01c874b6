import { fileURLToPath } from 'node:url';
import { digest, fingerprint } from '../../experiment/fingerprint.js';
import { hashValue } from '../../experiment/hash.js';
import { dependencies } from '../../experiment/plan/imports.js';
import { Store } from '../../experiment/store.js';
import type { KeptStream, Summary } from '../../experiment/summary.js';
import type { FrameData } from './data.js';

const PACKER = fileURLToPath(new URL('./html-report.js', import.meta.url));

/** The inspector's pictures, whose decoding and packing would be most of a run that has all its jobs cached. */
export class FrameCache {
  private readonly store: Store<FrameData>;
  private readonly packer = digest(fingerprint(dependencies([PACKER], true)));

  constructor(
    cache: string,
    private readonly summary: Summary,
  ) {
    this.store = new Store(cache, 'frames');
  }

  read(stream: KeptStream): FrameData | undefined {
    return this.store.read(this.key(stream));
  }

  write(stream: KeptStream, frame: FrameData): void {
    try {
      this.store.write(this.key(stream), frame);
    } catch {
      // A cache that is full or read-only must not cost the results.
    }
  }

  /** A stream's file is named by its content, and a variant's entry has the hashes of its plugins. */
  private key(stream: KeptStream): string {
    const { code, variants } = this.summary;
    return hashValue([this.packer, code, variants.find(({ name }) => name === stream.variant), stream]);
  }
}
