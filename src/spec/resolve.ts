import { nextPowerOfTwo } from '../spectral/dft.ts';
import { withModes } from '../spectral/state.ts';
import { finiteValues } from './finite-values.ts';
import type { Evaluate } from './initial.ts';
import { interpolate, largestSize, type Spectrum, type StartContext, warnOfJump } from './spectrum.ts';

const FIRST_SIZE = 4096;
const ROUGH_SIZE = 2 ** 17;

/** A function on one grid. If that resolves it, `spectrum` ends at the last mode above round-off. */
export interface Sampling {
  /** The real part. */
  samples: Float64Array;
  spectrum: Spectrum;
  resolved: boolean;
}

/** Gives, for a number of modes, the coarsest sampling of a function that yields its true Fourier coefficients. */
export function resolveFunction(evaluate: Evaluate, key: string, context: StartContext): (modes: number) => Sampling {
  const { domain } = context;
  const [a, b] = domain;
  const period = b - a;
  const sampleGrid = (size: number) => {
    const points = new Float64Array(size + 1).fill(b);
    for (let j = 0; j < size; j++) points[j] = a + period * (j / size);
    return finiteValues(evaluate, points, domain, key);
  };

  const first = sampleGrid(FIRST_SIZE);
  const [left, right] = [0, FIRST_SIZE].map((end) => first.map((part) => part[end]));
  warnOfJump(key, left, right, Math.max(...first.map(largestSize)), context);

  // Irrational fractions of the period expose aliasing, and round numbers are where narrow features get put.
  const probes = Float64Array.of(
    ...[2, 3, 5, 7].map((prime) => a + period * (Math.sqrt(prime) % 1)),
    ...[-1, 0, 0.5, 1, 2, 3].filter((x) => a < x && x < b),
  );
  const probed = finiteValues(evaluate, probes, domain, key);

  function measure(size: number): Sampling {
    const closed = size === FIRST_SIZE ? first : sampleGrid(size);
    // An error of ε·|x| in the argument moves a value by that times the slope.
    const leverage = Math.max(-a, b) / period;
    const noise = Number.EPSILON * Math.max(...closed.map((part) => largestSize(part) + leverage * variation(part)));
    const [samples, imaginary] = closed.map((part) => {
      const open = part.slice(0, size);
      if (Math.abs(part[0] - part[size]) > 8 * noise) open[0] = (part[0] + part[size]) / 2;
      return open;
    });
    // A grid that sees only a constant may have stepped over a spike.
    if (!closed.some(variation)) return { samples, spectrum: constantSpectrum(left[0], left[1]), resolved: false };
    const full = interpolate(samples, imaginary);
    const spectrum = trim(full, noise / 2);
    const matches = (x: number, index: number) =>
      valueAt(spectrum, (x - a) / period).every(
        (value, part) => Math.abs(value - (probed[part]?.[index] ?? 0)) <= 1000 * noise,
      );
    const resolved = spectrum.modes <= size / 4 && probes.every(matches);
    return { samples, spectrum: resolved ? spectrum : full, resolved };
  }

  const cache = new Map<number, Sampling>();
  return (modes) => {
    for (let size = nextPowerOfTwo(Math.max(FIRST_SIZE, 8 * modes)); ; size *= 2) {
      const sampling = cache.get(size) ?? measure(size);
      cache.set(size, sampling);
      if (sampling.resolved || size >= ROUGH_SIZE) return sampling;
    }
  };
}

export const constantSpectrum = (re: number, im?: number): Spectrum => ({
  modes: 0,
  state: im === undefined ? Float64Array.of(re, 0) : Float64Array.of(re, im, re, -im),
});

function variation(values: Float64Array): number {
  let total = 0;
  for (let j = 1; j < values.length; j++) total += Math.abs(values[j] - values[j - 1]);
  return total;
}

/** Sets what is below `noise` to zero, and drops the modes after the last that is not. */
function trim({ modes, state }: Spectrum, noise: number): Spectrum {
  const clean = new Float64Array(state.length);
  let last = 0;
  for (let j = 0; j < state.length; j++) {
    if (Math.abs(state[j]) <= noise) continue;
    clean[j] = state[j];
    last = Math.max(last, j % (modes + 1));
  }
  return { modes: last, state: withModes(clean, modes, last) };
}

/** [re, im] of Σ c_l·exp(2πi·l·fraction). */
function valueAt({ modes, state }: Spectrum, fraction: number): number[] {
  const row = modes + 1;
  const second = state.length - 2 * row;
  let re = state[0];
  let im = state[row];
  for (let l = 1; l <= modes; l++) {
    const cos = Math.cos(2 * Math.PI * l * fraction);
    const sin = Math.sin(2 * Math.PI * l * fraction);
    re += (state[l] + state[second + l]) * cos - (state[row + l] + state[second + row + l]) * sin;
    im += (state[l] - state[second + l]) * sin + (state[row + l] - state[second + row + l]) * cos;
  }
  return [re, im];
}
