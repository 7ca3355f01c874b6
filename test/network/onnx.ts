// Writes ONNX and NPZ files, so that the importer's tests need no Python. Field numbers are those of onnx.proto.
import { tmpdir } from 'node:os';
import protobuf from 'protobufjs';
import { NpzWriter } from '../../core/dump/npz.js';

/** Each field is its number and a whole number, a text, bytes, or `{ float }`. */
export function message(...fields) {
  const writer = protobuf.Writer.create();
  for (const [number, value] of fields) {
    if (typeof value === 'number') writer.uint32(8 * number).int64(value);
    else if (value.float !== undefined) writer.uint32(8 * number + 5).float(value.float);
    else writer.uint32(8 * number + 2).bytes(Buffer.from(value));
  }
  return Buffer.from(writer.finish());
}

const each = (number, values) => values.map((value) => [number, value]);

function attribute([name, value]) {
  if (Array.isArray(value)) return message([1, name], ...each(8, value));
  return message([1, name], [typeof value === 'string' ? 4 : typeof value === 'number' ? 3 : 2, value]);
}

/** A node is `[operator, inputs, output, attributes]`, and a weight `[dims, values, ...more fields]`. The output is `y`. */
export function onnx({ inputs, weights = {}, nodes }) {
  const typeOf = (dims) =>
    message([
      1,
      message([
        2,
        message(
          ...each(
            1,
            dims.map((side) => message([typeof side === 'number' ? 1 : 2, side])),
          ),
        ),
      ]),
    ]);
  const graph = message(
    ...nodes.map(([operator, from, to, attributes = {}]) => [
      1,
      message(...each(1, from), [2, to], [4, operator], ...each(5, Object.entries(attributes).map(attribute))),
    ]),
    ...Object.entries(weights).map(([name, [dims, values, ...more]]) => [
      5,
      message(...each(1, dims), [2, 1], [8, name], [9, new Uint8Array(Float32Array.from(values).buffer)], ...more),
    ]),
    ...Object.entries(inputs).map(([name, dims]) => [11, message([1, name], [2, typeOf(dims)])]),
    [12, message([1, 'y'])],
  );
  return message([7, graph]);
}

/** Each array is a list of rows. */
export async function npz(arrays) {
  const writer = new NpzWriter(tmpdir());
  for (const [name, rows] of Object.entries(arrays)) {
    for (const row of rows) writer.column(name, 'float32', row.length).add(row);
  }
  const pieces = [];
  for await (const piece of writer.finish()) pieces.push(piece);
  writer.close();
  return Buffer.concat(pieces);
}
