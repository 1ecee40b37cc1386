// The speed-up model beyond this machine: against the real scheduler, replayed on task times recorded here.
import { readFileSync } from 'node:fs';
import { inside } from './inside.js';

const shock = JSON.parse(readFileSync('examples/burgers-shock.json', 'utf8'));
const SETTINGS = {
  'the defaults': { slices: 100, tolerance: 1e-8 },
  "the paper's settings": { ...shock.parareal, compare: false },
};

async function record(parareal) {
  const times = [];
  const threads = inside.threadExecutor(1);
  async function open(...opening) {
    const session = await threads.open(...opening);
    const run = session.run.bind(session);
    session.run = async (task) => {
      const outcome = await run(task);
      times.push(outcome.milliseconds);
      return outcome;
    };
    return session;
  }
  // The first solve warms the worker up.
  await inside.solve({ ...shock, step: 5e-5, parareal }, { workers: 1 });
  const { report } = await inside.solve({ ...shock, parareal }, { executor: { ...threads, open } });
  return { times, report };
}

for (const [name, parareal] of Object.entries(SETTINGS)) {
  const { times, report } = await record(parareal);
  const { iterations, speedup, timings } = report;
  const { slices } = parareal;
  const coarse = timings.coarse / (slices * (iterations + 1));
  console.log(`\nburgers-shock with ${name}: ${iterations} iterations, G/F = ${(100 * speedup.costRatio).toFixed(2)}%`);
  for (const { workers, speedup: predicted } of speedup.predicted.filter((row) => row.workers >= 8)) {
    let next = 0;
    const replayed = await inside.replay({
      slices,
      iterations,
      workers,
      fine: () => times[next++ % times.length],
      coarse: () => coarse,
    });
    const modelled = inside.forecast(
      { slices, iterations, fine: speedup.fine, coarse, setup: 0 },
      { workers, taskCost: 0, latency: 0, startup: 0 },
    );
    console.log(
      `  ${String(workers).padStart(3)} workers: predicted ${predicted.toFixed(1)}×; the model's time is ${(modelled / replayed).toFixed(2)} of the replay's`,
    );
  }
}
