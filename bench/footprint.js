// Start-up time and memory, each measured in a fresh process.
import { execFileSync } from 'node:child_process';
import { report, spreadOf } from './harness.js';

const library = new URL('../build/package/node.js', import.meta.url).href;
const inFreshProcess = (script) =>
  JSON.parse(execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]));

console.log('\nFrom `import` to the first answer, with no worker');
const FIRST_ANSWERS = {
  'the heat equation': { equation: 'u_t = u_xx', initial: 'sin(x)', endTime: 1 },
  'Burgers, 32 modes, 100 steps': {
    equation: 'u_t + u*u_x = 0.1*u_xx',
    initial: 'sin(x)',
    endTime: 1,
    modes: 32,
    scheme: 'strang-rk3',
    step: 0.01,
  },
  'Burgers, with all choices left open': { equation: 'u_t + u*u_x = 0.1*u_xx', initial: 'sin(x)', endTime: 1 },
};
for (const [label, spec] of Object.entries(FIRST_ANSWERS)) {
  const script = `
    const began = performance.now();
    const { report } = await (await import('${library}')).solve(${JSON.stringify(spec)});
    if (report.workers > 0) throw new Error('A worker started.');
    console.log(performance.now() - began);`;
  report(label, spreadOf(Array.from({ length: 15 }, () => inFreshProcess(script))), { unit: ' ms', most: 50 });
}

console.log(
  '\nArrays and Wasm memory held at the last iteration, over slices × state (Burgers, 256 modes, two workers)',
);
for (const [slices, iterations, steps] of [
  [100, 2, 4000],
  [100, 20, 4000],
  [100, 2, 40_000],
  [1000, 2, 4000],
  [1000, 20, 4000],
]) {
  const parareal = { slices, iterations, coarse: { step: 0.005 } };
  const spec = {
    equation: 'u_t + u*u_x = 0.01*u_xx',
    initial: 'sin(x)',
    endTime: 2,
    modes: 256,
    scheme: 'strang-rk3',
    step: 2 / steps,
    parareal,
  };
  // Node does not count a shared memory, so it is caught as it is made. The iterate handed over is not counted.
  const script = `
    let memory, held;
    WebAssembly.Memory = class extends WebAssembly.Memory { constructor(limits) { super(limits); memory = this; } };
    const { solve } = await import('${library}');
    const before = process.memoryUsage().arrayBuffers;
    await solve(${JSON.stringify(spec)}, { workers: 2, onIteration({ iteration, solution: { t, x } }) {
      if (iteration < ${iterations}) return;
      gc(); gc();
      held = process.memoryUsage().arrayBuffers - before + memory.buffer.byteLength - 8 * t.length * (x.length + 514);
    } });
    console.log(held);`;
  const bytes = inFreshProcess(script);
  const label = `${slices} slices, ${iterations} iterations, ${steps} steps`;
  console.log(
    `  ${label.padEnd(62)} ${(bytes / (slices * 8 * 514)).toFixed(1)}× (${(bytes / 2 ** 20).toFixed(1)} MiB)`,
  );
}
