import * as v from 'valibot';
import { count, isRecord, list, oneOf, section } from './validate.ts';

export const SPEC_VERSION = 1;

export const scalar = v.union(
  [v.pipe(v.number(), v.finite('a finite number')), v.string()],
  'a number or a formula such as "2*pi"',
);

const BELOW_ONE = 'a number above 0 and below 1';
const tolerance = v.pipe(v.number(BELOW_ONE), v.gtValue(0, BELOW_ONE), v.ltValue(1, BELOW_ONE));

const FACTOR = 'a factor from 0 to 1';
const factor = v.pipe(v.number(FACTOR), v.minValue(0, FACTOR), v.maxValue(1, FACTOR));

const discretisation = {
  modes: v.optional(count(1, 'modes')),
  scheme: v.optional(oneOf(['verlet', 'strang-rk3', 'sdirk2', 'etdrk4', 'exact'])),
  step: v.optional(scalar),
};

/** The keys that `solve`'s `parareal` shares with the `parareal` function. */
export const iterationKeys = {
  slices: v.optional(count(1, 'slices')),
  tolerance: v.optional(tolerance),
  maxIterations: v.optional(count(1, 'iterations')),
  iterations: v.optional(count(0, 'iterations')),
  compare: v.optional(v.boolean('true or false')),
};

const parareal = section('parareal', {
  ...iterationKeys,
  coarse: v.optional(section('parareal.coarse', discretisation)),
  projection: v.optional(oneOf(['none', 'conserved', 'tracked'])),
  groups: v.optional(v.union([v.literal('each'), list(count(1, 'modes'), 'modes')], 'a list of modes, or "each"')),
  damping: v.optional(v.union([v.boolean(), list(factor, 'modes')], 'true, false or a list of factors')),
});

/** The shape of a spec. `initial` has too many forms for a union to explain a mistake, so `initial.ts` reads it. */
export const specSchema = section('', {
  $schema: v.optional(v.unknown()),
  version: v.optional(v.literal(SPEC_VERSION, `${SPEC_VERSION}`)),
  equation: v.string('an equation such as "u_t = u_xx"'),
  parameters: v.optional(
    v.pipe(
      v.custom<Record<string, unknown>>(isRecord, 'an object such as { "nu": 0.01 }'),
      v.record(v.string(), v.optional(scalar)),
    ),
  ),
  domain: v.optional(v.pipe(list(scalar, 'samples'), v.length(2, 'the two ends of a period, [a, b]'))),
  initial: v.unknown(),
  startTime: v.optional(scalar),
  endTime: scalar,
  snapshots: v.optional(
    v.union(
      [count(1, 'snapshots'), v.pipe(list(scalar, 'snapshots'), v.minLength(1, 'one or more times'))],
      'a count or a list of times',
    ),
  ),
  tolerance: v.optional(tolerance),
  ...discretisation,
  parareal: v.optional(v.union([v.boolean(), parareal], 'true, false or an object')),
});
