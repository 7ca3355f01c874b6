import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL(import.meta.url.endsWith('.ts') ? '..' : '../..', import.meta.url));

/** A file that is shipped beside the built code, by its path from the package's root. */
export function packageFile(path: string): string {
  return join(ROOT, path);
}

export const SAMPLE_FOLDER = packageFile('experiments/pictures');

/** The paths of the bundled pictures, by name. */
export function samplePictures(): string[] {
  const names = readdirSync(SAMPLE_FOLDER).filter((name) => name.endsWith('.png'));
  return names.sort().map((name) => join(SAMPLE_FOLDER, name));
}
