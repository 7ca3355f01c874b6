// Counts what a decoder asks of a plugin, and so which of its modes, choices, splits and transforms the encoder chose.
import type { Node } from '../codec/node.js';
import type { ToolUse } from '../codec/trace.js';
import { type Inheritance, NO_SPLIT, QUAD_SPLIT, type Split, type TreeRule } from '../plugin/partitioner.js';
import { nameOption } from './guards/partitioner.js';
import { override, seeChoices, type Wrappers } from './wrap.js';

/** The most options that a message names. */
const MOST_NAMED = 8;

export function listOptions(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function isNewSplit(option: Split | Inheritance): boolean {
  return typeof option !== 'string' && option !== NO_SPLIT && option !== QUAD_SPLIT;
}

/** Stands for a plugin that has no options to count. */
const ITSELF = 'it';

export class Census {
  private readonly chosen = new Map<string, boolean>();
  /** The options that are the tool itself: a predictor's modes, the choices after the first, or new splits. */
  private readonly own = new Set<string>();
  /** A node's choice is read from the stream after its options are asked for, so it is looked up later. */
  private pending: (() => string)[] = [];
  /** The options that the decoder's trace tells of, by their names there. */
  private readonly traced = new Map<string, string>();

  constructor(private readonly name: string) {}

  readonly wrappers: Wrappers = {
    predictor: (predictor) => {
      // The modes of a replacement are another plugin's.
      if (predictor.replaces) return predictor;
      const names = this.offer(predictor.modes.map(({ name }) => `mode "${name}"`));
      for (const name of names) this.own.add(name);
      return override(predictor, {
        predict: (mode, block, line, out) => {
          this.chosen.set(names[mode], true);
          predictor.predict(mode, block, line, out);
        },
      });
    },
    'reference-lines': (lines) => {
      const names = this.offer((lines.choices ?? []).map((name) => `choice "${name}"`));
      for (const name of names.slice(1)) this.own.add(name);
      if (!lines.predict || names.length === 0) return lines;
      const { codeFirst } = override(lines, {});
      return override(lines, {
        // The codec reads the nearest line itself when the choice comes first.
        codeFirst:
          codeFirst &&
          ((coder, block, held) => {
            const choice = codeFirst(coder, block, held);
            this.chosen.set(names[choice], true);
            return choice;
          }),
        predict: (choice, block, prediction, out) => {
          if (block.plane === 0) this.chosen.set(names[choice], true);
          lines.predict?.(choice, block, prediction, out);
        },
      });
    },
    partitioner: (partitioner) => {
      const { units, transforms, inheritance, strips } = partitioner;
      return override(partitioner, {
        units: this.follow('units', units, (node) => node.split),
        transforms: transforms && this.follow('transforms', transforms, (node) => node.split),
        strips: strips && this.follow('strips', strips, (node) => node.strips),
        inheritance:
          inheritance && this.follow('inheritance', inheritance, (node) => (node.transformRoot as Node).inheritance),
      });
    },
    transform: (transform) => {
      this.trace(this.name, ITSELF);
      return seeChoices(transform, ({ name }) => this.trace(`${this.name}:${name}`, `transform "${name}"`));
    },
    'loop-filter': (filter) => {
      this.trace(this.name, ITSELF);
      return filter;
    },
  };

  /** Takes the tool shares of a decoded picture. A filter has an area where it changed a sample. */
  count(usage: Readonly<Record<string, ToolUse>>): void {
    for (const [tool, option] of this.traced) {
      if (usage[tool]?.lumaArea > 0 || usage[tool]?.chromaArea > 0) this.chosen.set(option, true);
    }
  }

  /** How many options there are. */
  get size(): number {
    return this.chosen.size - (this.chosen.has(ITSELF) ? 1 : 0);
  }

  /** Call only after a whole stream has been decoded. */
  neverChosen(): string[] {
    for (const choice of this.pending) this.chosen.set(choice(), true);
    this.pending = [];
    const unchosen = [...this.chosen].flatMap(([name, isChosen]) => (isChosen ? [] : name));
    return unchosen.length > 1 ? unchosen.filter((name) => name !== ITSELF) : unchosen;
  }

  /** Whether the plugin has options of its own, and none was chosen. Call only after a whole stream has been decoded. */
  isUnused(): boolean {
    const unchosen = new Set(this.neverChosen());
    if (this.chosen.has(ITSELF)) return !this.chosen.get(ITSELF);
    return this.own.size > 0 && [...this.own].every((name) => unchosen.has(name));
  }

  private trace(tool: string, option: string): void {
    this.traced.set(tool, option);
    this.offer([option]);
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
        for (const option of offered) if (isNewSplit(option)) this.own.add(name(option));
        this.pending.push(() => name(choiceOf(node as Node)));
        return offered;
      },
    });
  }
}
