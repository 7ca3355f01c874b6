// Ends a run with one line that says which tests were skipped, and why.
import type { Reporter, TestCase, TestModule, TestSuite, Vitest } from 'vitest/node';

/** What `testIf` or `describeIf` gave, or else the end of a name such as "reads a pipe (needs sh)". */
function needOf(task: TestCase | TestSuite | TestModule): string | undefined {
  if (task.type === 'module') return undefined;
  return task.meta().needs ?? /\(needs (.+)\)$/.exec(task.name)?.[1] ?? needOf(task.parent);
}

export default class SkipReporter implements Reporter {
  private vitest: Vitest;

  onInit(vitest: Vitest): void {
    this.vitest = vitest;
  }

  onTestRunEnd(modules: readonly TestModule[]): void {
    const counts = new Map<string, number>();
    for (const module of modules) {
      // A group whose cases come from what it lacks is empty, and counts as one.
      const empty = [...module.children.allSuites()].filter(({ children }) => children.size === 0);
      for (const test of [...module.children.allTests('skipped'), ...empty]) {
        const reason = this.reasonFor(test);
        counts.set(reason, (counts.get(reason) ?? 0) + 1);
      }
    }
    const parts = [...counts].sort(([, a], [, b]) => b - a).map(([reason, count]) => `${count} ${reason}`);
    this.vitest.logger.log(parts.length > 0 ? `Skipped: ${parts.join('; ')}.` : 'No test was skipped.');
  }

  private reasonFor(test: TestCase | TestSuite): string {
    if (this.vitest.config.testNamePattern?.test(test.fullName.replaceAll(' > ', ' ')) === false) {
      return 'left out by name';
    }
    const need = needOf(test);
    return need ? `for want of ${need}` : `in ${test.module.relativeModuleId}, with no reason given`;
  }
}
