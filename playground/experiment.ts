import { ConvergenceError, DivergenceError, type Report, type Solution, type Spec, solve } from '../src/index.ts';
import { beforeOverflow } from '../src/plot/before-overflow.ts';
import { type Field, fieldOf } from '../src/plot/field.ts';
import type { Film } from './film.ts';
import { type Status, showProgress } from './status.ts';
import { costOf, overflowVerdict, verdictOf } from './verdict.ts';

export interface Outcome {
  verdict: Status;
  /** Absent after an overflow. */
  solution?: Solution;
  notes: Pick<Report, 'warnings' | 'decisions'>;
  cost?: string;
}

/** The last sequential run, which serves every position of the switch. */
let remembered: { key: string; field: Field; milliseconds: number } | undefined;

async function sequentialRun({ report, t }: Solution, signal: AbortSignal) {
  const spec: Spec = { ...report.spec, snapshots: Array.from(t), parareal: false };
  const key = JSON.stringify(spec);
  if (remembered?.key !== key) {
    const solution = await solve(spec, { signal });
    remembered = { key, field: fieldOf(solution), milliseconds: solution.report.timings.total };
  }
  return remembered;
}

/** For a run that only adds to the figures: they can do without it. */
function unlessOverflow(error: unknown): undefined {
  if (!(error instanceof DivergenceError)) throw error;
}

async function attempt(...run: Parameters<typeof solve>): Promise<Solution | DivergenceError> {
  try {
    return await solve(...run);
  } catch (error) {
    if (error instanceof ConvergenceError) return error.solution;
    if (error instanceof DivergenceError) return error;
    throw error;
  }
}

/** Solves a spec into the film. A run that overflows or does not converge is an outcome too. */
export async function runInto(film: Film, spec: Spec, signal: AbortSignal): Promise<Outcome> {
  let guess: Solution | undefined;
  const result = await attempt(spec, {
    signal,
    onProgress: (progress) => signal.aborted || showProgress(progress),
    onIteration({ iteration, solution }) {
      guess ??= solution;
      if (!signal.aborted) film.add(iteration, solution);
    },
  });
  const sequential = guess && (await sequentialRun(guess, signal).catch(unlessOverflow));
  signal.throwIfAborted();
  if (sequential) film.setReference(sequential.field);

  if (result instanceof DivergenceError) {
    const shorter = guess && beforeOverflow(result, guess.t);
    const start = shorter && (await solve(shorter, { signal }).catch(unlessOverflow));
    signal.throwIfAborted();
    if (start) film.add(result.iteration, start, [...result.report.history, ...start.report.history.slice(-1)]);
    return { verdict: overflowVerdict(result), notes: result.report };
  }
  const { report } = result;
  // With few slices, the result has more to show than its iterate had.
  if (!guess || result.t.length > guess.t.length) film.add(guess ? report.iterations : null, result);
  return {
    verdict: verdictOf(result),
    solution: result,
    notes: report,
    cost: costOf(report, sequential?.milliseconds),
  };
}
