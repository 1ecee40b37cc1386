import { mix } from './mode.ts';
import type { Scheme } from './scheme.ts';

type Name = 'whole' | 'half' | 'push' | 'twoPushes' | 'pull' | 'first' | 'middle' | 'last';

/** Exponential time differencing with four Runge–Kutta stages (Cox and Matthews), for u_t and u_tt alike. */
export const etdrk4: Scheme<Name> = {
  order: 4,
  weights(mode, h) {
    const [whole, phi1, phi2, phi3] = mode.phi(h);
    const [half, halfPhi1] = mode.phi(h / 2, 1);
    return {
      whole,
      half,
      push: mix([h / 2, halfPhi1]),
      twoPushes: mix([h, halfPhi1]),
      pull: mix([-h / 2, halfPhi1]),
      first: mix([h, phi1], [-3 * h, phi2], [4 * h, phi3]),
      middle: mix([2 * h, phi2], [-4 * h, phi3]),
      last: mix([-h, phi2], [4 * h, phi3]),
    };
  },
  emit(builder, remainder) {
    const u = builder.state;
    if (!remainder) return builder.combine(u, null, ['whole', u]);
    const [drifted, a, b] = [builder.vector(), builder.vector(), builder.vector()];
    const atStart = remainder(u, 0);
    builder.combine(drifted, null, ['half', u]);
    builder.combine(a, drifted, ['push', atStart]);
    const atA = remainder(a, 1);
    builder.combine(b, drifted, ['push', atA]);
    const atB = remainder(b, 1);
    // c = exp(hL/2)·a + (h/2)·φ_1(hL/2)·(2R(b) − R(u)), in the place of b
    builder.combine(b, null, ['half', a], ['twoPushes', atB], ['pull', atStart]);
    const atC = remainder(b, 2);
    builder.combine(u, null, ['whole', u], ['first', atStart], ['middle', atA], ['middle', atB], ['last', atC]);
  },
};
