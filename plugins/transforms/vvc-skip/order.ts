import type { CodecMemory } from 'intralab/plugin';
import { binBudget, groupingOf, indexOfPlace } from '../../shared/vvc-levels/groups.js';
import * as record from './assembly/records.js';

/** One shape's scan, with each level's and each group's neighbours to the left and above. */
export class Order {
  /** The record that the kernels read. */
  readonly address: number;
  readonly area: number;
  readonly groupSize: number;
  readonly budget: number;
  /** Four numbers for each scan position: see ORDER_ENTRIES. */
  readonly entries: Uint16Array;

  constructor(memory: CodecMemory, width: number, height: number) {
    const { groups, inner, places } = groupingOf(width, height);
    this.area = width * height;
    this.groupSize = inner.length;
    this.budget = binBudget(this.area);
    this.address = memory.allocate(record.ORDER_ENTRIES + record.ENTRY_BYTES * (this.area + 1));
    memory.ints[(this.address + record.ORDER_AREA) / 4] = this.area;
    memory.ints[(this.address + record.ORDER_GROUP_SIZE) / 4] = this.groupSize;
    memory.ints[(this.address + record.ORDER_BUDGET) / 4] = this.budget;
    const entries = new Uint16Array(memory.buffer, this.address + record.ORDER_ENTRIES, 4 * (this.area + 1));
    const positions = new Uint16Array(this.area);
    places.forEach(([x, y], position) => {
      const index = y * width + x;
      positions[index] = position;
      entries[4 * position] = index;
      entries[4 * position + 1] = x > 0 ? positions[index - 1] : record.NO_POSITION;
      entries[4 * position + 2] = y > 0 ? positions[index - width] : record.NO_POSITION;
    });
    groups.forEach(([x, y], group) => {
      entries[4 * group * inner.length + 3] = x > 0 ? indexOfPlace(groups, x - 1, y) : record.NO_GROUP;
      entries[4 * group * inner.length + 7] = y > 0 ? indexOfPlace(groups, x, y - 1) : record.NO_GROUP;
    });
    this.entries = entries;
  }
}
