import type { Scheme } from './scheme.ts';

/** y ← exp(hL)·y */
export const exact: Scheme<'whole'> = {
  order: Infinity,
  requirement: ({ remainder }) =>
    remainder ? 'a linear equation with constant coefficients and no forcing' : undefined,
  weights: (mode, step) => ({ whole: mode.phi(step, 0)[0] }),
  emit: (builder) => builder.combine(builder.state, null, ['whole', builder.state]),
};
