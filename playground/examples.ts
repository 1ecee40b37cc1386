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

export const EXAMPLES: Example[] = [
  // A tenth of the paper's run, so that the pulses can be told apart. The coarse phase error, ∝ step²·time, is the paper's.
  example(
    'wave-ricker',
    'Ricker pulse',
    { ...ricker, endTime: 10, snapshots: 200, step: 1e-5 },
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
  example('heat', 'Heat', heat),
  example('burgers', 'Burgers front', burgers),
  example('kdv', 'KdV solitons', kdv),
  example('kuramoto-sivashinsky', 'Kuramoto–Sivashinsky', { ...kuramotoSivashinsky, tolerance: 1e-4 }),
  example('allen-cahn', 'Allen–Cahn', allenCahn),
  example('cahn-hilliard', 'Cahn–Hilliard', cahnHilliard),
  example('nonlinear-schrodinger', 'Nonlinear Schrödinger', schrodinger),
  example('sine-gordon', 'Sine-Gordon breather', sineGordon),
  example('layered-wave', 'Wave in two layers', layeredWave),
];
