import { InputError } from '../errors.js';
import type { Constant, OnnxAttribute, OnnxNode } from './onnx.js';
import type { Value } from './values.js';

/** One node's inputs and attributes. */
export class Operands {
  constructor(
    private readonly node: OnnxNode,
    private readonly lookUp: (name: string) => Value | Constant,
  ) {}

  get count(): number {
    return this.node.inputs.length;
  }

  has(index: number): boolean {
    return Boolean(this.node.inputs[index]);
  }

  any(index: number): Value | Constant {
    if (!this.has(index)) throw new InputError(`it lacks input ${index + 1}`);
    return this.lookUp(this.node.inputs[index]);
  }

  isConstant(index: number): boolean {
    return 'values' in this.any(index);
  }

  value(index: number): Value {
    const found = this.any(index);
    if ('values' in found) throw new InputError(`input ${index + 1} must not be a constant`);
    return found;
  }

  constant(index: number): Constant {
    const found = this.any(index);
    if (!('values' in found)) throw new InputError(`input ${index + 1} must be a constant`);
    return found;
  }

  /** A constant that has one number for each channel of a value, or one for all. */
  perChannel(index: number, { shape: { channels }, rank }: Value): Float64Array {
    const { dims, values } = this.constant(index);
    if (values.length === 1) return new Float64Array(channels).fill(values[0]);
    if (rank !== 3 && values.length === channels && dims.at(rank === 4 ? -3 : -1) === channels) return values;
    throw new InputError(
      `input ${index + 1} is ${dims.join('×')}, and must have one number for each of ${channels} channels`,
    );
  }

  attribute(name: string): OnnxAttribute | undefined {
    return this.node.attributes.find((attribute) => attribute.name === name);
  }

  whole(name: string, otherwise: number): number {
    const found = this.attribute(name);
    return found ? (found.whole ?? 0) : otherwise;
  }

  real(name: string, otherwise: number): number {
    const found = this.attribute(name);
    if (Number.isNaN(found?.real)) throw new InputError(`its ${name} is NaN`);
    return found ? (found.real ?? 0) : otherwise;
  }
}
