// A residual: a uniform quantiser with a dead zone. Its levels (quantised coefficients) are coded along the diagonals,
// each in a context that the two before it choose.
import { ALL_SIDES, type Coder, defineResidual, type Levels, type TransformBlock } from 'intralab/plugin';

const log2 = (value: number): number => 31 - Math.clz32(value);

/** The quantiser's step on the coefficients' scale, in 64ths. It doubles for every 6 of QP. */
function stepOf({ qp, width, height }: TransformBlock): number {
  const sixths = qp + 42 - 3 * log2(width * height);
  return [40, 45, 51, 57, 64, 72][sixths % 6] << Math.floor(sixths / 6);
}

const scaled = (level: number, step: number): number => Math.min(Math.max((level * step + 32) >> 6, -32768), 32767);

export default defineResidual({
  name: 'my-plugin',
  version: '1',
  description: 'A dead-zone quantiser with a diagonal scan',
  sides: ALL_SIDES,
  create({ format, syntax }) {
    const scans: number[][] = [];
    function scanOf({ shape, width, height }: TransformBlock): number[] {
      const diagonal = (index: number) => (index % width) + Math.floor(index / width);
      scans[shape] ??= Array.from({ length: width * height }, (_, i) => i).sort((a, b) => diagonal(a) - diagonal(b));
      return scans[shape];
    }
    const lengthBits = syntax.unary(new Array(12).fill(154));
    const isAbove = [0, 1].map(() => syntax.flag(new Array(5).fill(154)));
    const rest = syntax.golomb(0);

    // One function writes, reads and counts bits: go on with what each element returns.
    function code(coder: Coder, { width, height }: TransformBlock, levels: Levels): void {
      const { values } = levels;
      const bits = lengthBits.code(coder, log2(levels.count), log2(width * height) + 1);
      levels.count = Math.min((1 << bits) + coder.bypass(levels.count & ((1 << bits) - 1), bits), width * height);
      for (let i = levels.count - 1, before = 0, last = 0; i >= 0; i--) {
        const held = Math.abs(values[i]);
        let size = i === levels.count - 1 ? 1 : 0;
        while (size < 2 && isAbove[size].code(coder, held > size, Math.min(before + last, 4))) size++;
        if (size === 2) size += rest.code(coder, held - 2);
        values[i] = size > 0 && coder.bypass(values[i] < 0 ? 1 : 0, 1) ? -size : size;
        [before, last] = [last, size];
      }
    }

    return {
      code,
      quantise(block, coefficients, levels, { lambda, flagBits }) {
        const [scan, step] = [scanOf(block), stepOf(block)];
        let removed = 0;
        levels.count = 0;
        for (let i = 0; i < scan.length; i++) {
          const value = coefficients.values[scan[i]];
          levels.values[i] = Math.sign(value) * Math.floor((64 * Math.abs(value)) / step + 1 / 3);
          if (levels.values[i] !== 0) levels.count = i + 1;
          removed += value ** 2 - (value - scaled(levels.values[i], step)) ** 2;
        }
        if (levels.count === 0) return 0;
        let cost = flagBits - (removed * scan.length) / 2 ** (30 - 2 * format.bitDepth) / lambda;
        const pay = (bits: number, value: number): number => {
          cost += bits;
          return value;
        };
        code(
          { bin: (context, bin) => pay(syntax.bitsOf(context, bin), bin), bypass: (value, count) => pay(count, value) },
          block,
          levels,
        );
        if (cost < 0) return cost;
        levels.count = 0;
        return 0;
      },
      scale(block, levels, coefficients) {
        const [scan, step] = [scanOf(block), stepOf(block)];
        for (let i = 0; i < scan.length; i++) coefficients.values[scan[i]] = scaled(levels.values[i], step);
      },
    };
  },
});
