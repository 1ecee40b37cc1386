import { expect, test } from 'vitest';
import { CLI } from './cluster.js';
import {
  activeJobs,
  BURGERS,
  bitsOf,
  describeWithRedis,
  ENDLESS,
  eventually,
  leftovers,
  localBits,
  queueExecutor,
  SLOW,
  solve,
  startCluster,
  startRun,
  untilActive,
} from './support.js';

async function startWorking(spec) {
  const cluster = await startCluster();
  const worker = await cluster.startWorker();
  const executor = queueExecutor(cluster.url);
  const run = startRun(spec, executor);
  await untilActive(cluster);
  return { cluster, worker, executor, run };
}

describeWithRedis('a run on a queue', () => {
  test('survives a worker that is killed in the middle of a job', async () => {
    const { cluster, worker, run } = await startWorking(SLOW);
    await eventually(async () => {
      worker.child.kill('SIGSTOP');
      const held = await activeJobs(cluster);
      if (held.length === 0) worker.child.kill('SIGCONT');
      expect(held).not.toEqual([]);
    });
    await worker.stop();
    const killed = performance.now();
    await cluster.startWorker();
    const solution = await run.outcome;
    expect(performance.now() - killed).toBeLessThan(30_000);
    expect(bitsOf(solution)).toBe(await localBits(SLOW));
    expect(await leftovers(cluster)).toEqual([]);
  });

  test('survives a restart of Redis that loses its jobs', async () => {
    const { cluster, run } = await startWorking(SLOW);
    await cluster.server.stop();
    await eventually(() => expect(run.notice).toContain('does not answer'));
    await cluster.startRedis();
    expect(bitsOf(await run.outcome)).toBe(await localBits(SLOW));
    expect(await leftovers(cluster)).toEqual([]);
  });

  test('says that no worker is connected, and goes on when one joins', async () => {
    const cluster = await startCluster();
    const run = startRun(BURGERS, queueExecutor(cluster.url));
    await eventually(() => expect(run.notice).toContain('no worker is connected'));
    await cluster.startWorker({ threads: 2 });
    const solution = await run.outcome;
    expect(bitsOf(solution)).toBe(await localBits(BURGERS));
    expect([solution.report.workers, run.notice]).toEqual([2, undefined]);
  });

  test('leaves nothing behind when aborted, and frees the worker', async () => {
    const { cluster, executor, run } = await startWorking(ENDLESS);
    run.abort();
    expect((await run.outcome).name).toBe('AbortError');
    expect(await leftovers(cluster)).toEqual([]);
    expect((await solve(BURGERS, { executor })).report.converged).toBe(true);
  });

  test.each(['SIGKILL', 'SIGSTOP'])('can be aborted, and its worker stopped, after %s to Redis', async (signal) => {
    const { cluster, worker, run } = await startWorking(ENDLESS);
    cluster.server.child.kill(signal);
    run.abort();
    const stopped = worker.stop('SIGINT');
    expect((await run.outcome).name).toBe('AbortError');
    expect(await stopped).toBe(0);
  });

  test('gets a long job back from a worker that is told to stop', async () => {
    const { cluster, worker, run } = await startWorking(ENDLESS);
    const [held] = await activeJobs(cluster);
    expect(await worker.stop('SIGTERM')).toBe(0);
    expect(await activeJobs(cluster)).toEqual([]);
    expect(await cluster.redis.lindex('parareal:default:wait', -1)).toBe(held);
    await eventually(() => expect(run.notice).toContain('no worker is connected'));
  });

  test('leaves only what expires when it is killed, and a worker drops that', async () => {
    const cluster = await startCluster();
    const { redis } = cluster;
    const client = cluster.node([CLI, 'run', '--example', 'burgers-viscous', '--queue', cluster.url]);
    await client.says('no worker is connected');
    const ownKeys = async () => (await leftovers(cluster)).filter((key) => !key.endsWith(':wait'));
    await eventually(async () => {
      const lifetimes = await Promise.all((await ownKeys()).map((key) => redis.pttl(key)));
      expect(lifetimes.length).toBeGreaterThan(1);
      expect(Math.min(...lifetimes)).toBeGreaterThan(0);
    });
    await client.stop();
    for (const key of await ownKeys()) await redis.pexpire(key, 1);
    const worker = await cluster.startWorker();
    await eventually(async () => expect(await leftovers(cluster)).toEqual([]));
    expect(worker.output).not.toContain('failed');
  });

  test('fails clearly when Redis is full', async () => {
    const cluster = await startCluster();
    await cluster.redis.config('SET', 'maxmemory', '1');
    await expect(solve(BURGERS, { executor: queueExecutor(cluster.url) })).rejects.toThrow(/refused a command: OOM/);
  });
});
