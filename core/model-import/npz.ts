// Reads arrays of numbers from an NPZ file, compressed or not. Only the rows that are asked for are held.
import yauzl from 'yauzl';
import { InputError, suggest } from '../errors.js';
import type { Dump, DumpArray } from '../network/contract.js';
import { fileError } from '../picture/file-error.js';

const MAX_READ_BYTES = 1 << 30;

const TYPES = new Map(
  Object.entries({
    b1: Uint8Array,
    u1: Uint8Array,
    i1: Int8Array,
    u2: Uint16Array,
    i2: Int16Array,
    u4: Uint32Array,
    i4: Int32Array,
    i8: BigInt64Array,
    f4: Float32Array,
    f8: Float64Array,
  }),
);

/** Takes a stream's bytes in pieces of any length. */
class Bytes {
  private rest: Uint8Array = new Uint8Array();

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** Without `into`, the bytes are skipped. */
  async take(count: number, into?: Uint8Array): Promise<void> {
    for (let at = 0; at < count; ) {
      if (this.rest.length === 0) {
        const { done, value } = await this.chunks.next();
        if (done) throw new InputError('it is cut short');
        this.rest = value;
      }
      const piece = this.rest.subarray(0, count - at);
      into?.set(piece, at);
      at += piece.length;
      this.rest = this.rest.subarray(piece.length);
    }
  }
}

async function readHeader(bytes: Bytes) {
  const start = Buffer.alloc(10);
  await bytes.take(start.length, start);
  if (start.toString('latin1', 0, 7) !== '\x93NUMPY\x01') throw new InputError("it is not in NumPy's format");
  const text = Buffer.alloc(start.readUInt16LE(8));
  await bytes.take(text.length, text);
  const Values = TYPES.get(/'descr': '[<|](\w+)'/.exec(String(text))?.[1] ?? '');
  const sides = /'shape': \(([\d, ]*)\)/.exec(String(text))?.[1];
  if (!Values || sides === undefined)
    throw new InputError('it does not hold little-endian integers, float32 or float64');
  if (text.includes("'fortran_order': True"))
    throw new InputError('it is in Fortran order: use numpy.ascontiguousarray');
  return { Values, shape: (sides.match(/\d+/g) ?? []).map(Number) };
}

async function readRows(bytes: Bytes, rows: readonly number[] | undefined): Promise<DumpArray> {
  const { Values, shape: whole } = await readHeader(bytes);
  if (rows?.some((row, i) => !(Number.isInteger(row) && row > (rows[i - 1] ?? -1) && row < whole[0]))) {
    throw new InputError(`it has ${whole[0] ?? 'no'} rows, which must be asked for in rising order`);
  }
  const shape = rows ? [rows.length, ...whole.slice(1)] : whole;
  const length = shape.reduce((product, side) => product * side, Values.BYTES_PER_ELEMENT);
  if (!(length <= MAX_READ_BYTES)) throw new InputError('it is too large to be read whole');
  const data = new Uint8Array(length);
  const rowBytes = length / (rows?.length ?? 1);
  for (const [i, row] of (rows ?? [0]).entries()) {
    await bytes.take((row - (rows?.[i - 1] ?? -1) - 1) * rowBytes);
    await bytes.take(rowBytes, data.subarray(i * rowBytes));
  }
  const values = new Values(data.buffer);
  return { shape, values: values instanceof BigInt64Array ? Float64Array.from(values, Number) : values };
}

export class NpzReader implements Dump {
  readonly names: readonly string[];
  /** Reads take turns, because yauzl fails if a stream is closed while it waits behind another. */
  private turn: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {
    this.names = [...entries.keys()];
  }

  static async open(path: string): Promise<NpzReader> {
    let zip: yauzl.ZipFile | undefined;
    try {
      zip = await yauzl.openPromise(path, { autoClose: false });
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.replace(/\.npy$/, ''), entry);
      return new NpzReader(zip, entries);
    } catch (error) {
      zip?.close();
      const named = fileError(path, error);
      throw named instanceof InputError ? named : new InputError(`${path}: it is not an NPZ file, or it is cut short`);
    }
  }

  shapeOf(name: string): Promise<readonly number[]> {
    return this.withArray(name, async (bytes) => (await readHeader(bytes)).shape);
  }

  read(name: string, rows?: readonly number[]): Promise<DumpArray> {
    return this.withArray(name, (bytes) => readRows(bytes, rows));
  }

  close(): void {
    this.zip.close();
  }

  private withArray<T>(name: string, use: (bytes: Bytes) => Promise<T>): Promise<T> {
    const result = this.turn.then(() => this.useArray(name, use));
    this.turn = result.catch(() => {});
    return result;
  }

  private async useArray<T>(name: string, use: (bytes: Bytes) => Promise<T>): Promise<T> {
    const entry = this.entries.get(name);
    if (!entry)
      throw new InputError(
        `it has no array "${name}". ${this.names.length < 20 ? suggest(name, this.names) : ''}`.trim(),
      );
    let chunks: AsyncIterator<Uint8Array> | undefined;
    try {
      chunks = (await this.zip.openReadStreamPromise(entry))[Symbol.asyncIterator]();
      return await use(new Bytes(chunks));
    } catch (error) {
      throw new InputError(`array "${name}": ${(error as Error).message}`);
    } finally {
      await chunks?.return?.();
    }
  }
}
