// Counts what a decoder asks of a plugin, and so which of its modes, choices and splits the encoder chose.
import type { Node } from '../codec/node.js';
import type { Inheritance, Split, TreeRule } from '../plugin/partitioner.js';
import { nameOption } from './tree-guard.js';
import { override, type Wrappers } from './wrap.js';

export class Census {
  private readonly chosen = new Map<string, boolean>();
  /** A node's choice is read from the stream after its options are asked for, so it is looked up later. */
  private pending: (() => string)[] = [];

  readonly wrappers: Wrappers = {
    predictor: (predictor) => {
      // The modes of a replacement are another plugin's.
      if (predictor.replaces) return predictor;
      const names = this.offer(predictor.modes.map(({ name }) => `mode "${name}"`));
      return override(predictor, {
        predict: (mode, block, line, out) => {
          this.chosen.set(names[mode], true);
          predictor.predict(mode, block, line, out);
        },
      });
    },
    'reference-lines': (lines) => {
      const names = this.offer((lines.choices ?? []).map((name) => `choice "${name}"`));
      if (!lines.predict || names.length === 0) return lines;
      return override(lines, {
        predict: (choice, block, prediction, out) => {
          if (block.plane === 0) this.chosen.set(names[choice], true);
          lines.predict?.(choice, block, prediction, out);
        },
      });
    },
    partitioner: (partitioner) => {
      const { units, transforms, inheritance } = partitioner;
      return override(partitioner, {
        units: this.follow('units', units, (node) => node.split),
        transforms: transforms && this.follow('transforms', transforms, (node) => node.split),
        inheritance:
          inheritance && this.follow('inheritance', inheritance, (node) => (node.transformRoot as Node).inheritance),
      });
    },
    padder: (padder) => padder,
  };

  /** How many options there are. */
  get size(): number {
    return this.chosen.size;
  }

  /** Call only after a whole stream has been decoded. */
  neverChosen(): string[] {
    for (const choice of this.pending) this.chosen.set(choice(), true);
    this.pending = [];
    return [...this.chosen].flatMap(([name, isChosen]) => (isChosen ? [] : name));
  }

  private offer(names: string[]): string[] {
    for (const name of names) this.chosen.set(name, this.chosen.get(name) ?? false);
    return names;
  }

  private follow<Option extends Split | Inheritance>(
    key: string,
    rule: TreeRule<Option>,
    choiceOf: (node: Node) => Option,
  ): TreeRule<Option> {
    const name = (option: Option) => `${nameOption(option)} of ${key}`;
    return override(rule, {
      offers: (node) => {
        const offered = rule.offers(node);
        this.offer(offered.map(name));
        this.pending.push(() => name(choiceOf(node as Node)));
        return offered;
      },
    });
  }
}
