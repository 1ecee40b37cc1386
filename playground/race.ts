import { type Solution, type Spec, solve } from '../src/index.ts';
import { extent, readable } from '../src/plot/numbers.ts';
import { byId } from './elements.ts';
import { duration } from './status.ts';

const BACKENDS = ['wasm', 'ts'] as const;
type Backend = (typeof BACKENDS)[number];

/** Every choice is fixed, so that both back ends do the same work. index.html states its 40,000 steps. */
const COURSE: Spec = {
  equation: 'u_t + u*u_x = 0.02*u_xx',
  initial: 'sin(x)',
  endTime: 2,
  snapshots: 1,
  modes: 256,
  scheme: 'strang-rk3',
  step: 5e-5,
  parareal: false,
};

const lane = (backend: Backend) => byId<HTMLProgressElement>(`lane-${backend}`);

async function runLane(backend: Backend, signal: AbortSignal): Promise<Solution> {
  // A short run first, so that the engine's compiling is not timed.
  await solve({ ...COURSE, endTime: 0.2 }, { backend, signal });
  const onProgress = ({ fraction }: { fraction: number }) => {
    lane(backend).value = fraction;
  };
  const solution = await solve(COURSE, { backend, signal, onProgress });
  lane(backend).value = 1;
  byId(`time-${backend}`).textContent = duration(solution.report.timings.fine);
  return solution;
}

/** One after the other, so that they do not compete for a core. */
async function race(signal: AbortSignal): Promise<string> {
  const wasm = await runLane('wasm', signal);
  if (wasm.report.backend !== 'wasm') return `There is no race: ${wasm.report.warnings.join(' ')}`;
  const ts = await runLane('ts', signal);
  const ratio = ts.report.timings.fine / wasm.report.timings.fine;
  // At the finish, each bar's length is its time.
  lane('wasm').value = Math.min(1, 1 / ratio);
  lane('ts').value = Math.min(1, ratio);
  const [, gap] = extent([wasm.u[1].map((value, j) => Math.abs(value - ts.u[1][j]))]);
  const agreement = gap === 0 ? 'are identical' : `differ by at most ${readable(gap, 1)}`;
  return `Wasm ran ${readable(ratio)} times as fast as pure TypeScript on this machine. Their results ${agreement}.`;
}

/** `makeRoom` stops whatever else is computing. */
export function setUpRace(makeRoom: () => void): void {
  const [button, result] = [byId('race'), byId('race-result')];
  let controller: AbortController | undefined;
  button.addEventListener('click', async () => {
    if (controller) return controller.abort();
    makeRoom();
    controller = new AbortController();
    const { signal } = controller;
    button.textContent = 'Stop';
    result.textContent = 'Racing, one after the other…';
    for (const backend of BACKENDS) {
      lane(backend).value = 0;
      byId(`time-${backend}`).textContent = '';
    }
    result.textContent = await race(signal).catch((error: Error) => (signal.aborted ? 'Stopped.' : error.message));
    button.textContent = 'Race again';
    controller = undefined;
  });
}
