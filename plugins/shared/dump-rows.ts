import type { Dump } from 'intralab/plugin';

export interface DumpRow<Name extends string> {
  /** Each array's row, flattened. */
  readonly row: Record<Name, readonly number[]>;
  readonly width: number;
  readonly height: number;
  readonly qp: number;
  readonly bitDepth: number;
}

/**
 * About `count` evenly spaced rows of a dump's blocks or nodes, as many of each size. A size may lack the `optional`
 * arrays, whose rows are then empty.
 */
export async function* spreadRows<Name extends string>(
  dump: Dump,
  folder: string,
  names: readonly Name[],
  count: number,
  optional: readonly Name[] = [],
): AsyncIterable<DumpRow<Name>> {
  const sizes = dump.names.flatMap((name) => new RegExp(`^${folder}/(\\d+x\\d+)/picture$`).exec(name)?.[1] ?? []);
  if (sizes.length === 0) throw new Error(`it has no arrays under ${folder}/`);
  const [qps, bitDepths] = [(await dump.read('pictures/qp')).values, (await dump.read('pictures/bit_depth')).values];
  for (const size of sizes) {
    const [width, height] = size.split('x').map(Number);
    const [total] = await dump.shapeOf(`${folder}/${size}/picture`);
    const length = Math.min(Math.max(Math.floor(count / sizes.length), 1), total);
    const rows = Array.from({ length }, (_, i) => Math.floor((i * total) / length));
    const read = async (name: string) => (await dump.read(`${folder}/${size}/${name}`, rows)).values;
    const pictures = await read('picture');
    const arrays: ArrayLike<number>[] = [];
    for (const name of names) {
      const isAbsent = optional.includes(name) && !dump.names.includes(`${folder}/${size}/${name}`);
      arrays.push(isAbsent ? [] : await read(name));
    }
    for (let i = 0; i < length; i++) {
      const cut = (values: ArrayLike<number>): readonly number[] =>
        Array.from({ length: values.length / length }, (_, at) => values[(i * values.length) / length + at]);
      const row = Object.fromEntries(names.map((name, index) => [name, cut(arrays[index])]));
      yield { row: row as DumpRow<Name>['row'], width, height, qp: qps[pictures[i]], bitDepth: bitDepths[pictures[i]] };
    }
  }
}
