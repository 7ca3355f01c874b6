// An entropy model: each context keeps the probability of a 1, and moves it a fixed share of the way to every bin.
import { defineEntropy, z } from 'intralab/plugin';

const ONE = 32768;

export default defineEntropy({
  name: 'my-plugin',
  version: '1',
  description: 'A probability of 15 bits that learns at one rate',
  options: z.object({
    window: z.int().min(3).max(8).default(5).describe('A context remembers about 2^window bins'),
  }),
  create: ({ options: { window } }) => ({
    start: (probability) => probability,
    next: (state, bin) => (bin ? state + ((ONE - state) >> window) : state - (state >> window)),
    // 2 × certainty + the likelier bin. Here certainty is the distance from even odds, in 128 steps.
    estimate: (state) => (state >= ONE / 2 ? 2 * ((state - ONE / 2) >> 7) + 1 : 2 * ((ONE / 2 - 1 - state) >> 7)),
    // The less likely bin has a probability of (255 − 2 × certainty) ÷ 512.
    unlikelyRange: (certainty, range) => Math.max(((255 - 2 * certainty) * (range + 16)) >> 9, 2),
  }),
});
