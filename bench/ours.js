// Our fine propagator as a contestant. Like the peers, it is timed without its set-up.
import { mkdirSync } from 'node:fs';
import { build } from 'esbuild';
import { aliasesFor } from '../scripts/aliases.js';

const contents = `
  export { givenFine } from './src/accuracy/choose.ts';
  export { loadBackend } from './src/kernels/wasm/main-thread.ts';
  export { initialState } from './src/run/levels.ts';
  export { compileLevel } from './src/schemes/compile.ts';
  export { finePropagator } from './src/schemes/propagators.ts';
  export { timeAt } from './src/schemes/time-grid.ts';
  export { checkSpec } from './src/spec/check.ts';`;

mkdirSync('build/bench', { recursive: true });
await build({
  stdin: { contents, resolveDir: '.' },
  bundle: true,
  format: 'esm',
  platform: 'node',
  alias: aliasesFor('node'),
  outfile: 'build/bench/inside.js',
});
const inside = await import('../build/bench/inside.js');

export async function ourContestant(spec, backend) {
  const problem = inside.checkSpec(spec);
  const { level, grid } = inside.givenFine(problem);
  const propagator = inside.finePropagator(level, grid, await inside.loadBackend(backend, console.warn));
  const input = inside.initialState(problem, level.modes);
  async function run(steps) {
    const state = input.slice();
    const task = { slice: 0, from: grid.start, to: inside.timeAt(grid, steps), stops: [], input, output: state };
    return { state, milliseconds: (await propagator.propagate(task, () => {})).milliseconds };
  }
  return { name: backend === 'wasm' ? 'Wasm' : 'TypeScript', points: inside.compileLevel(level).program.points, run };
}
