/** Above the widest search's candidates plus one for each predictor. */
export const CAPACITY = 64;

/** The cheapest few of many (mode, choice) pairs, in order of cost. */
export class Shortlist {
  count = 0;
  readonly modes = new Int32Array(CAPACITY);
  readonly choices = new Int32Array(CAPACITY);
  readonly costs = new Float64Array(CAPACITY);
  private limit = 0;

  clear(limit: number): void {
    this.count = 0;
    this.limit = limit;
  }

  offer(mode: number, choice: number, cost: number): void {
    const { modes, choices, costs } = this;
    if (this.count < this.limit) this.count++;
    else if (this.count === 0 || cost >= costs[this.count - 1]) return;
    let place = this.count - 1;
    for (; place > 0 && cost < costs[place - 1]; place--) {
      modes[place] = modes[place - 1];
      choices[place] = choices[place - 1];
      costs[place] = costs[place - 1];
    }
    modes[place] = mode;
    choices[place] = choice;
    costs[place] = cost;
  }

  /** Drops the entries that cost more than `most`. */
  trim(most: number): void {
    while (this.count > 0 && this.costs[this.count - 1] > most) this.count--;
  }

  has(mode: number): boolean {
    for (let i = 0; i < this.count; i++) if (this.modes[i] === mode) return true;
    return false;
  }

  /** Adds an entry at the end, whatever its cost and the limit. */
  append(mode: number, choice: number, cost: number): void {
    this.modes[this.count] = mode;
    this.choices[this.count] = choice;
    this.costs[this.count++] = cost;
  }
}
