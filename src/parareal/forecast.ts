import type { Capacity } from '../executors/executor.ts';

/** What a parareal run consists of. Times are in milliseconds. */
export interface Workload {
  slices: number;
  iterations: number;
  /** One fine and one coarse solve of a slice. */
  fine: number;
  coarse: number;
  /** Work before the first sweep. */
  setup: number;
}

/** The worker counts that reports and plans predict for. */
export const WORKER_COUNTS = [1, 2, 4, 8, 16, 32, 64, 100, 256];

/**
 * The predicted time of a run. Sweeps are serial, a slice's fine solve starts once its state is corrected and a worker
 * is free, and tasks start in order; as they are all of one length, they take the workers in turn.
 * `cores` is for a machine whose workers and calling thread have to share.
 */
export function forecast(
  { slices, iterations, fine, coarse, setup }: Workload,
  capacity: Capacity,
  cores = Infinity,
): number {
  const { taskCost, latency, startup } = capacity;
  const freeAt = new Float64Array(Math.min(capacity.workers, slices));
  const doneAt = new Float64Array(slices);
  let clock = 0;
  let busy = 0;
  let tasks = 0;
  const spend = (milliseconds: number): void => {
    clock += milliseconds;
    busy += milliseconds;
  };
  const launch = (slice: number): void => {
    spend(taskCost);
    const worker = tasks++ % freeAt.length;
    freeAt[worker] = Math.max(freeAt[worker], clock) + fine;
    doneAt[slice] = freeAt[worker] + latency;
  };
  for (let slice = 0; slice < slices; slice++) {
    if (iterations > 0) launch(slice);
    spend(coarse);
  }
  for (let k = 0; k < Math.min(iterations, slices); k++) {
    let awaited = doneAt[k];
    for (let slice = k; slice < slices; slice++) {
      clock = Math.max(clock, awaited);
      if (slice > k) spend(coarse);
      awaited = doneAt[slice + 1];
      if (k + 1 < iterations && slice + 1 < slices) launch(slice + 1);
    }
  }
  return setup + startup + Math.max(clock, (busy + tasks * fine) / cores);
}

/** Over one fine solve of every slice, with the workers already started. */
export const predictedSpeedups = (
  workload: Workload,
  costs: Omit<Capacity, 'workers'>,
): { workers: number; speedup: number }[] =>
  WORKER_COUNTS.map((workers) => ({
    workers,
    speedup: (workload.slices * workload.fine) / forecast(workload, { ...costs, workers, startup: 0 }),
  }));
