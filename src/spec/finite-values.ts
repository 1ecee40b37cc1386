import { SpecError } from '../errors.ts';
import type { Evaluate } from './initial.ts';
import { type Domain, largestSize } from './spectrum.ts';

type RealFunction = (points: Float64Array) => Float64Array;

/** f(0) ≈ Σ weight_k·f(kδ), k = 1..6: the polynomial through six points on one side. */
const EXTRAPOLATION = Float64Array.of(6, -15, 20, -15, 6, -1);

/** The real part at `points`, and the imaginary part if there is one. A removable singularity takes its limit. */
export function finiteValues(evaluate: Evaluate, points: Float64Array, domain: Domain, key: string): Float64Array[] {
  const { re, im } = evaluate(points);
  return (im ? [re, im] : [re]).map((given, index) => {
    const part: RealFunction = (at) => evaluate(at)[index ? 'im' : 're'] ?? at.map(() => 0);
    const values = given.slice();
    let peak = 0;
    for (let j = 0; j < values.length; j++) {
      if (!Number.isFinite(values[j])) values[j] = limit(part, points[j], domain);
      if (Number.isNaN(values[j])) throw notFinite(key, given[j], `x = ${points[j]}`);
      if (Math.abs(values[j]) > Math.abs(values[peak])) peak = j;
    }
    // Round-off can leave a pole finite: tan(π/2) is 1.6e16.
    const spike = Math.abs(values[peak]) > 1e9 * Math.abs(values[peak ? peak - 1 : 1]);
    if (spike && Math.abs(values[peak]) > 1e12 && Number.isNaN(limit(part, points[peak], domain))) {
      throw notFinite(key, Infinity, `x = ${points[peak]}`);
    }
    return values;
  });
}

export const notFinite = (key: string, value: number, place: string): SpecError =>
  new SpecError(key, `expected a finite value, but got ${value} at ${place}`);

/** The limit at x from within the domain, or NaN if there is none. */
function limit(f: RealFunction, x: number, [a, b]: Domain): number {
  const reach = (b - a) / 4096;
  const steps = [Math.min(reach, (b - x) / 8), -Math.min(reach, (x - a) / 8)].filter(Boolean);
  const allowed = 1e-6 * Math.max(...steps.map((step) => largestSize(beside(f, x, step))));
  const [first, second = first] = steps.map((step) => oneSidedLimit(f, x, step, allowed));
  return allowed < Infinity && Math.abs(first - second) <= 4 * allowed ? (first + second) / 2 : Number.NaN;
}

const beside = (f: RealFunction, x: number, step: number) => f(EXTRAPOLATION.map((_, k) => x + (k + 1) * step));

/** Halves the step until round-off stops the estimates from closing in. */
function oneSidedLimit(f: RealFunction, x: number, firstStep: number, allowed: number): number {
  let best = Number.NaN;
  let previous = Number.NaN;
  let smallestChange = allowed;
  for (let step = firstStep; step / firstStep > 1e-9; step /= 2) {
    const estimate = beside(f, x, step).reduce((sum, value, k) => sum + EXTRAPOLATION[k] * value, 0);
    const change = Math.abs(estimate - previous);
    if (change <= smallestChange) [best, smallestChange] = [estimate, change];
    else if (!Number.isNaN(best)) break;
    if (change === 0) break;
    previous = estimate;
  }
  return best;
}
