// The order of the test files. Vitest goes by their size until it has timed them, but the sweeps are short files.
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** If one of these started last, the other cores would wait for it. */
const SLOW = [
  'check/built-in',
  'authoring/install',
  'vvc/conformance',
  'cluster/slurm',
  'combinations',
  'plugins/options',
  'faults',
  'experiment/cache',
  'released/',
  'compression/',
  'vvc/noise',
  'vvc/damage',
  'codec/conformance',
  'tutorial',
  'report-html/',
  'cli/',
];

const placeOf = ({ moduleId }: TestSpecification): number => {
  const place = SLOW.findIndex((part) => moduleId.slice(moduleId.lastIndexOf('/test/')).includes(part));
  return place < 0 ? SLOW.length : place;
};

export class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).toSorted((a, b) => placeOf(a) - placeOf(b));
  }
}
