import allenCahn from '../examples/allen-cahn.json';
import burgers from '../examples/burgers.json';
import shock from '../examples/burgers-shock.json';
import cahnHilliard from '../examples/cahn-hilliard.json';
import heat from '../examples/heat.json';
import kdv from '../examples/kdv.json';
import kuramotoSivashinsky from '../examples/kuramoto-sivashinsky.json';
import layeredWave from '../examples/layered-wave.json';
import schrodinger from '../examples/nonlinear-schrodinger.json';
import sineGordon from '../examples/sine-gordon.json';
import ricker from '../examples/wave-ricker.json';
import type { Spec } from '../src/index.ts';
import type { Study } from './methods.ts';

export interface Example {
  /** Links hold it, so it must not change. */
  name: string;
  title: string;
  spec: Spec;
  study?: Study;
}

/** One slice for each snapshot, so that every iterate makes a whole picture. */
function example(name: string, title: string, file: object, study?: Study): Example {
  const spec = file as Spec;
  const slices = typeof spec.snapshots === 'number' ? spec.snapshots : undefined;
  return { name, title, spec: { ...spec, parareal: { slices } }, study };
}

/** A simple problem to type over. */
export const YOUR_OWN = example('', 'Your own', {
  equation: 'u_t + u_x = nu*u_xx',
  parameters: { nu: 0.02 },
  initial: 'exp(4*(sin(x) - 1))',
  endTime: 10,
});

/** The first thing that a visitor sees. Its coarse level has so few modes that the guess is visibly blurred. */
export const OPENING = example(
  'burgers',
  'Burgers front',
  { ...burgers, tolerance: 1e-4 },
  {
    shared: { coarse: { modes: 7, step: 0.06 }, tolerance: 1e-3, maxIterations: 60 },
    paper: { projection: 'tracked', damping: true },
  },
);

export const FROM_THE_PAPER: Example[] = [
  // A tenth of the paper's run, so that the pulses can be told apart, with about its coarse phase error, ∝ step²·time.
  example(
    'wave-ricker',
    'Ricker pulse',
    { ...ricker, endTime: 9.5, snapshots: 190, step: 1e-5 },
    {
      shared: { coarse: { scheme: 'verlet', step: 0.0125 }, iterations: 20 },
      paper: { projection: 'conserved', groups: [20], damping: false },
    },
  ),
  // The paper's, with a fine step 50 times as long.
  example(
    'burgers-shock',
    'Burgers shock',
    { ...shock, step: 5e-4 },
    {
      shared: { coarse: { scheme: 'strang-rk3', step: 0.01, modes: 256 }, maxIterations: 25 },
      paper: { projection: 'tracked', groups: [128], damping: true },
    },
  ),
];

export const OTHERS: Example[] = [
  example('heat', 'Heat', heat),
  example('kdv', 'KdV solitons', kdv),
  example('kuramoto-sivashinsky', 'Kuramoto–Sivashinsky', { ...kuramotoSivashinsky, tolerance: 1e-4 }),
  example('allen-cahn', 'Allen–Cahn', allenCahn),
  example('cahn-hilliard', 'Cahn–Hilliard', cahnHilliard),
  example('nonlinear-schrodinger', 'Nonlinear Schrödinger', schrodinger),
  example('sine-gordon', 'Sine-Gordon breather', sineGordon),
  example('layered-wave', 'Wave in two layers', layeredWave),
];

export const EXAMPLES = [OPENING, ...FROM_THE_PAPER, ...OTHERS];
