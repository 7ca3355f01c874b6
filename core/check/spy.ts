// A typed array hides bad numbers: it stores NaN as 0, drops fractions, and has nothing at an index of 2.5.
// A stand-in for it sees them first.

const isIndex = (key: string | symbol): key is string => typeof key === 'string' && /^\d+$/.test(key);
const isBadIndex = (key: string | symbol): key is string =>
  typeof key === 'string' && /^(-?\d+\.\d.*|NaN|undefined|-?Infinity)$/.test(key);

export class Spy {
  /** The first index read that is no whole number. */
  badIndex: string | undefined;
  /** By array and index: the last value given, where that was not stored as it is. */
  private readonly altered = new Map<Uint16Array, Map<number, unknown>>();

  /** `decoy` is what a bad index gives in place of undefined, so that a result which depends on it changes. */
  constructor(private readonly decoy: number) {}

  /** A line or a buffer whose samples are watched. Kernels go by its address, and so still reach the real ones. */
  readonly on = <T extends { readonly samples: Uint16Array }>(holder: T): T => {
    const altered = this.altered.get(holder.samples) ?? new Map();
    this.altered.set(holder.samples, altered);
    const samples = this.standIn(holder.samples, 0, altered);
    return Object.assign(Object.create(Object.getPrototypeOf(holder)), holder, { samples });
  };

  /** Each sample that holds something other than it was given, with that value. */
  alteredIn(samples: Uint16Array): [number, unknown][] {
    return [...(this.altered.get(samples) ?? [])].filter(([i, value]) => samples[i] === (Number(value) & 0xffff));
  }

  private standIn(samples: Uint16Array, offset: number, altered: Map<number, unknown>): Uint16Array {
    const store = (index: number, value: unknown): void => {
      samples[index] = value as number;
      if (samples[index] === value) altered.delete(offset + index);
      else altered.set(offset + index, value);
    };
    const offsetOf = (part: Uint16Array) => (part.byteOffset - samples.byteOffset) / 2;
    const methods: Record<string | symbol, unknown> = {
      __proto__: null,
      fill(value: unknown, start?: number, end?: number) {
        const part = samples.subarray(start, end);
        for (let i = 0, first = offsetOf(part); i < part.length; i++) store(first + i, value);
        return proxy;
      },
      set(values: ArrayLike<unknown>, start = 0) {
        for (const [i, value] of Array.from(values).entries()) store(start + i, value);
      },
      subarray: (start?: number, end?: number) => {
        const part = samples.subarray(start, end);
        return this.standIn(part, offset + offsetOf(part), altered);
      },
    };
    const proxy = new Proxy(samples, {
      get: (_, key) => {
        const member = methods[key] ?? Reflect.get(samples, key);
        if (typeof member === 'function') return member.bind(samples);
        if (member !== undefined || !isBadIndex(key)) return member;
        this.badIndex ??= key;
        return this.decoy;
      },
      set(_, key, value) {
        if (isIndex(key)) store(Number(key), value);
        return true;
      },
    });
    return proxy;
  }
}
