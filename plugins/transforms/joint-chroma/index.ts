// Joint coding of chroma residuals (JCCR), H.266 8.7.2. The residuals of Cb and Cr often mirror each other. A block may
// then code one residual for both: the other plane gets the same or half of it, with the codec's sign.
import {
  ALL_SIDES,
  defineTransform,
  type JointMap,
  kernelModule,
  PLANE_QPS,
  type TransformBlock,
  type ValueBuffer,
  z,
} from 'intralab/plugin';
import { vvcContexts } from '../../vvc-contexts.js';

type Mix = (carrier: number, other: number, count: number, sign: number, shift: number) => void;

export const JOINT_KERNELS = kernelModule<{ join: Mix; derive: Mix }>(new URL('kernels.wasm', import.meta.url));

export default defineTransform({
  name: 'joint-chroma',
  version: '1',
  description: "H.266's one residual for both chroma planes",
  sides: ALL_SIDES,
  options: z.object({
    sign: z.literal([-1, 1]).default(-1).describe('Whether the two residuals oppose each other or agree'),
  }),
  create({ options: { sign }, qp, kernels, syntax, resolve }) {
    const { join, derive } = kernels.link(JOINT_KERNELS);
    const flag = syntax.flag(vvcContexts(qp, [12, 21, 35], [1, 1, 0]));
    const map = (name: string, coded: number, carrier: 1 | 2, shift: number, ownQp?: number): JointMap => {
      const through = (mix: Mix) => (block: TransformBlock, cb: ValueBuffer, cr: ValueBuffer) => {
        const count = block.width * block.height;
        if (carrier === 1) mix(cb.address, cr.address, count, sign, shift);
        else mix(cr.address, cb.address, count, sign, shift);
      };
      const errorGain = 1 + 1 / 4 ** shift;
      // As in an inter unit, a copy's planes may only share their residual equally.
      const notForCopies = shift > 0;
      return {
        name,
        coded,
        carrier,
        qp: ownQp,
        errorGain,
        notForCopies,
        forward: through(join),
        inverse: through(derive),
      };
    };
    return {
      jointMaps: [map('mostly Cb', 2, 1, 1), map('equal', 6, 1, 0, resolve(PLANE_QPS)[3]), map('mostly Cr', 4, 2, 1)],
      codeIsJoint: (coder, { coded }, isJoint) => flag.code(coder, isJoint, (coded & 2) + (coded >> 2) - 1),
    };
  },
});
