// The time steps themselves, on one core.
import { readFileSync } from 'node:fs';
import { writeChart } from './chart.js';
import { race, ratioOf, report, spreadOf, takeTurns } from './harness.js';
import { ourContestant } from './ours.js';
import { fftJsContestant } from './peers/fft-js.js';
import { fftwContestant, numpyContestant } from './peers/processes.js';

const VISCOSITY = 0.001;
const STEP = 1e-4;
const burgers = (modes, rest) => ({
  equation: `u_t + u*u_x = ${VISCOSITY}*u_xx`,
  initial: 'sin(x)',
  endTime: 2,
  snapshots: 1,
  modes,
  scheme: 'strang-rk3',
  step: STEP,
  ...rest,
});
/** About a millisecond of our time. */
const stepsFor = (modes) => Math.ceil(40_000 / modes);
const perStep = (times, steps) => spreadOf(times.map((milliseconds) => (1000 * milliseconds) / steps));

async function raceBurgers(modes, makers) {
  const contestants = [await ourContestant(burgers(modes), 'wasm')];
  for (const make of makers) contestants.push(await make(modes, VISCOSITY, STEP));
  const present = contestants.filter(Boolean);
  const steps = stepsFor(modes);
  // Checked past the shock, when every mode is in play, on the grids where that is quick.
  const times = await race(present, steps, { checkedSteps: modes <= 256 ? 12_000 : 1000 });
  for (const { stop } of present) stop?.();
  return present.map(({ name, points }, n) => ({ name, points, times: times[n], time: perStep(times[n], steps) }));
}

console.log('\nBurgers, strang-rk3, 256 modes: one step');
const typescript = (modes) => ourContestant(burgers(modes), 'ts');
const field = await raceBurgers(256, [fftwContestant, typescript, fftJsContestant, numpyContestant]);
for (const { name, points, time } of field) report(`${name}, ${points} points`, time, { unit: ' µs' });
for (const { name, times } of field.slice(1)) {
  if (name === 'C with FFTW') report('our time over C with FFTW', ratioOf(field[0].times, times), { most: 1.4 });
  else report(`our speed over ${name}`, ratioOf(times, field[0].times), { least: name === 'TypeScript' ? 3.5 : 6 });
}
if (process.argv.includes('--chart')) {
  const entries = field.map(({ name, time }) => ({ name, microseconds: time.median }));
  writeChart('docs/performance.svg', 'One Burgers step, 256 modes, one core (shorter is faster)', entries);
}

console.log('\nThe same at other sizes: our time over C with FFTW');
for (const [modes, most] of [64, 1024, 4096]
  .map((size) => [size, 1.5])
  .concat([100, 160, 1000].map((size) => [size, 1.7]))) {
  const [ours, peer] = await raceBurgers(modes, [fftwContestant]);
  if (peer)
    report(`${modes} modes, on ${ours.points} and ${peer.points} points`, ratioOf(ours.times, peer.times), { most });
}

console.log('\nVerlet on the Ricker case');
const ricker = JSON.parse(readFileSync('examples/wave-ricker.json', 'utf8'));
const [wasm, baseline] = await race([await ourContestant(ricker, 'wasm'), await ourContestant(ricker, 'ts')], 200_000);
report('Wasm, one step', perStep(wasm, 200), { unit: ' ns' });
report('our speed over TypeScript', ratioOf(baseline, wasm), { least: 2 });

async function timeEach(specs, stepsOf) {
  const contestants = await Promise.all(specs.map((spec) => ourContestant(spec, 'wasm')));
  const runs = contestants.map(
    ({ run }, n) =>
      async () =>
        (await run(stepsOf(specs[n]))).milliseconds / stepsOf(specs[n]),
  );
  return takeTurns(runs, 40, 5);
}

console.log('\nA cubic equation (Allen–Cahn): its step over that of Burgers');
for (const scheme of ['strang-rk3', 'etdrk4']) {
  const cubic = (modes) => burgers(modes, { scheme, equation: `u_t = ${VISCOSITY}*u_xx + u - u^3` });
  const [square, sameGrid, sameModes] = await timeEach([burgers(256, { scheme }), cubic(191), cubic(256)], () => 300);
  report(`${scheme}, on the same 768 points`, ratioOf(sameGrid, square), { most: 2 });
  report(`${scheme}, on the same 256 modes`, ratioOf(sameModes, square));
}

console.log('\nGrowth with size: the time of a step over N·log N, relative to 256 modes');
const sizes = [256, 1024, 4096, 16_384, 65_536];
const growth = await timeEach(
  sizes.map((modes) => burgers(modes, { step: 1e-6 })),
  ({ modes }) => 2 * stepsFor(modes),
);
const scaled = growth.map((times, n) => times.map((time) => time / (sizes[n] * Math.log(sizes[n]))));
for (let n = 1; n < sizes.length; n++) report(`${sizes[n]} modes`, ratioOf(scaled[n], scaled[0]));
