// Two worker processes against two local threads on burgers-shock, the cost of a job, and the limits that follow.
import { readFileSync } from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { solve } from '../build/package/node.js';
import { queueExecutor } from '../build/package/queue.js';
import { Cluster, hasRedis } from '../test/queue/cluster.js';

const TARGET = 0.85;
const { values } = parseArgs({ options: { rounds: { type: 'string', default: '2' } } });
const spec = JSON.parse(readFileSync(new URL('../examples/burgers-shock.json', import.meta.url), 'utf8'));

function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const rounded = (number) => Number(number.toPrecision(2));
const print = (label, text) => console.log(`  ${label.padEnd(44)}${text}`);

/** Milliseconds of processor time that Redis has used, and the jobs that it has been given. */
async function redisTotals({ redis }) {
  const seconds = [...(await redis.info('cpu')).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g)];
  return [1000 * (Number(seconds[0][1]) + Number(seconds[1][1])), Number(await redis.get('parareal:default:id'))];
}

async function measureJob(cluster, executor) {
  const context = { signal: new AbortController().signal, notify() {}, warn: console.warn };
  const before = await redisTotals(cluster);
  const costs = await executor.capacity(context, true);
  const [milliseconds, jobs] = (await redisTotals(cluster)).map((total, n) => total - before[n]);
  return { ...costs, redis: milliseconds / jobs };
}

/** The two places take turns to go first, so that a drift in the machine's speed falls on both. */
async function race(executor) {
  const places = [{ workers: 2 }, { executor }].map((options) => ({ options, reports: [] }));
  for (const { options } of places)
    await solve({ ...spec, parareal: { ...spec.parareal, compare: false, iterations: 1 } }, options);
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const place of round % 2 ? places.toReversed() : places) {
      const { u, report } = await solve(spec, place.options);
      place.reports.push(report);
      console.error(`${report.executor}: ${report.iterations} iterations in ${Math.round(report.timings.total)} ms`);
      place.bits = Buffer.concat(u.map((row) => Buffer.from(row.slice().buffer)));
    }
  }
  if (!places[0].bits.equals(places[1].bits)) throw new Error('The queue gave other bits than the threads.');
  return places.map(({ reports }) => reports);
}

if (!hasRedis()) throw new Error('This benchmark needs redis-server.');
const cluster = await Cluster.start();
try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
  await Promise.all([cluster.startWorker(), cluster.startWorker()]);
  const executor = queueExecutor(cluster.url);
  const [local, queued] = await race(executor);
  const job = await measureJob(cluster, executor);

  console.log('burgers-shock, measured');
  const seconds = (reports) => reports.map(({ timings }) => (timings.total / 1000).toFixed(2)).join(', ');
  const share = median(local.map(({ timings }, n) => timings.total / queued[n].timings.total));
  const [fine, coarse] = ['fine', 'coarse'].map((level) => median(local.map(({ speedup }) => speedup[level])));
  print('two local threads', `${seconds(local)} s`);
  print('two worker processes', `${seconds(queued)} s`);
  print('speed of the queue', `${(100 * share).toFixed(0)}% of the threads' (target ${100 * TARGET}%)`);
  print('a slice', `fine ${rounded(fine)} ms, coarse ${rounded(coarse)} ms`);

  console.log('A job with one state of 4 kB, measured');
  print("on the run's thread (taskCost)", `${rounded(job.taskCost)} ms`);
  print('in transit (latency)', `${rounded(job.latency)} ms`);
  print("of which on Redis's thread", `${rounded(job.redis)} ms`);

  console.log('With one slice in each job, predicted');
  const trip = job.taskCost + job.latency;
  print(`shortest slice for ${100 * TARGET}% of a thread's speed`, `${rounded((trip * TARGET) / (1 - TARGET))} ms`);
  print('workers at which the sweep is the limit', rounded(fine / (coarse + job.taskCost)));
  print('workers at which Redis is the limit', rounded(fine / job.redis));
} finally {
  await cluster.stop();
}
