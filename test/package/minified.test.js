// The browser's bundle has its dependencies trimmed and its property names shortened. It must do just what the source does.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { FUNCTIONS } from '../../src/equation/functions.ts';
import * as source from '../../src/index.ts';

const require = createRequire(import.meta.url);
const builds = [source, require('../../build/package/browser.cjs')];

const EXAMPLES = new URL('../../examples/', import.meta.url);
const BURGERS = { equation: 'u_t + u*u_x = 0.1*u_xx', initial: 'sin(x)', endTime: 0.5, snapshots: 2 };
const WAVE = { ...BURGERS, equation: 'u_tt = u_xx', initial: { u: { coefficients: 'l^-4' }, u_t: 'cos(x)' } };
const FIXED = { modes: 16, step: 0.005 };

const keysOf = (object) => object && Object.keys(object);
const untimed = ({ timings, speedup, ...report }) => ({ ...report, timed: [keysOf(timings), keysOf(speedup)] });

/** All that a caller can see of a call. */
async function outcomeOf(call) {
  const events = new Set();
  const note = (event) => events.add(keysOf(event).join());
  try {
    const { x, t, u, states, report, field } = await call({ workers: 0, onProgress: note, onIteration: note });
    const values = createHash('sha256').update(JSON.stringify([x, t, u, states, field?.('u_x')]));
    return { values: values.digest('hex'), report: untimed(report), events };
  } catch (error) {
    const { name, code, message, key, position, time, iteration, slice } = error;
    return { name, code, message, key, position, time, iteration, slice, keys: keysOf(error).sort() };
  }
}

async function expectSame(call) {
  const expected = await outcomeOf((options) => call(builds[0], options));
  expect(await outcomeOf((options) => call(builds[1], options))).toEqual(expected);
  return expected;
}

const expectSameSolve = (spec, more) => expectSame(({ solve }, options) => solve(spec, { ...options, ...more }));

test('the same names are exported', () => expect(keysOf(builds[1]).sort()).toEqual(keysOf(builds[0]).sort()));

test.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.json')))('the start of %s', async (name) => {
  const spec = JSON.parse(readFileSync(new URL(name, EXAMPLES), 'utf8'));
  const parareal = spec.parareal && { ...spec.parareal, slices: 4, iterations: 2, maxIterations: undefined };
  const { report } = await expectSameSolve({ ...spec, endTime: 0.002, snapshots: 2, parareal });
  expect(report).toBeDefined();
});

test.each(['wasm', 'ts'])('every scheme, on the %s back end', async (backend) => {
  for (const scheme of ['strang-rk3', 'etdrk4']) await expectSameSolve({ ...BURGERS, scheme }, { backend });
  for (const scheme of ['verlet', 'sdirk2', 'etdrk4', 'exact'])
    await expectSameSolve({ ...WAVE, ...FIXED, scheme }, { backend });
});

test('every function of a formula, and its derivative', async () => {
  for (const [name, { binary }] of FUNCTIONS) {
    const call = (z) => `${name}(${z}${binary ? ', 2' : ''})`;
    const spec = { ...BURGERS, ...FIXED, endTime: 0.005 };
    await expectSameSolve({ ...spec, initial: call('0.5 + 0.1*exp(i*x)') });
    await expectSameSolve({ ...spec, equation: `u_t = u_xx + (${call('0.5 + u/10')})_x + sin(x - t)` });
  }
});

test.each([
  { parareal: true },
  { ...FIXED, parareal: { slices: 5, compare: true, projection: 'tracked', groups: [4], damping: [1, 0.5] } },
  { ...FIXED, parareal: { slices: 5, maxIterations: 1, tolerance: 1e-14, coarse: { modes: 4 } } },
  { ...WAVE, ...FIXED, parareal: { projection: 'conserved', groups: 'each', damping: true } },
  { initial: { samples: [0, 1, 0, -1, 0], x: [0, 1, 2, 3, 4] } },
  { initial: Math.cos, parameters: { viscosity: '1/pi' }, equation: 'u_t - u_xxt = viscosity*u_xx' },
  { equation: 'u_t = u^2', initial: 10, modes: 4 },
  { equation: 'u_t = -u_xx' },
  { equation: 'u_t = sinn(u)' },
  { equation: 'u_t = (u_xx' },
  { ...FIXED, initial: 'sign(x - 3)' },
  { initial: { sample: [1] } },
  { parameters: [] },
  { parameters: { nu: null } },
  { domain: [0, {}] },
  { endtime: 1 },
  { modes: 1e9 },
  { modes: 0.5 },
  { snapshots: [] },
  { parareal: { coarse: { scheme: 'euler' } } },
  { parareal: { damping: [2] } },
])('a spec with %j', (changes) => expectSameSolve({ ...BURGERS, ...changes }));

test.each([
  ['converges', ([u], from, to) => [u * Math.exp(from - to)]],
  ['overflows', () => [Infinity]],
  ['fails', () => 'no state'],
])("a run on the caller's propagators that %s", (_, fine) => {
  const propagators = {
    fine,
    coarse: ([u], from, to) => [u / (1 + to - from)],
    damp: (state) => state,
    project: (state, context) => (keysOf(context).join() === 't,initial,fine,previous,current' ? state : [0]),
  };
  return expectSame(({ parareal }, options) => parareal({ propagators, initial: [1], endTime: 1, slices: 4 }, options));
});
