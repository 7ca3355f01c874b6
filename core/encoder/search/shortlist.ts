/** Above the widest search's candidates plus two for each predictor. */
export const CAPACITY = 128;

/** The cheapest few of many candidates, in order of cost. */
export class Shortlist {
  count = 0;
  readonly ids = new Int32Array(CAPACITY);
  readonly lineChoices = new Int32Array(CAPACITY);
  readonly costs = new Float64Array(CAPACITY);
  /** Of the appended entries. */
  readonly data: unknown[] = new Array(CAPACITY).fill(undefined);
  limit = 0;

  clear(limit: number): void {
    this.count = 0;
    this.limit = limit;
  }

  offer(id: number, lineChoice: number, cost: number): void {
    const { ids, lineChoices, costs } = this;
    if (this.count < this.limit) this.count++;
    else if (this.count === 0 || cost >= costs[this.count - 1]) return;
    let place = this.count - 1;
    for (; place > 0 && cost < costs[place - 1]; place--) {
      ids[place] = ids[place - 1];
      lineChoices[place] = lineChoices[place - 1];
      costs[place] = costs[place - 1];
    }
    ids[place] = id;
    lineChoices[place] = lineChoice;
    costs[place] = cost;
  }

  /** Drops the entries that cost more than `most`. */
  trim(most: number): void {
    while (this.count > 0 && this.costs[this.count - 1] > most) this.count--;
  }

  has(id: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.ids[i] === id) return true;
    return false;
  }

  /** Adds an entry at the end, whatever its cost and the limit. Nothing may be offered afterwards, if it has data. */
  append(id: number, lineChoice: number, cost: number, data: unknown): void {
    this.data[this.count] = data;
    this.ids[this.count] = id;
    this.lineChoices[this.count] = lineChoice;
    this.costs[this.count++] = cost;
  }
}
