// How a run went, in words. They come from its measures, never from which example it was.
import type { DivergenceError, Report, Solution } from '../src/index.ts';
import { readable } from '../src/plot/numbers.ts';
import { duration, type Status } from './status.ts';

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function verdictOf({ u, complex, report }: Solution): Status {
  const { method, converged, iterations, history, spec } = report;
  if (!complex && u.every((row) => row.every((value) => value === 0)))
    return {
      state: 'done',
      headline: 'u is 0 everywhere.',
      detail: 'Type a start that fits the period, such as sin(x) on 0, 2*pi.',
    };
  if (method === 'sequential')
    return { state: 'done', headline: 'Solved sequentially,', detail: `with ${spec.modes} modes and ${spec.scheme}.` };
  const rounds = counted(iterations, 'iteration');
  const [first, before, last] = [history[0], history.at(-2), history.at(-1)].map((record) => record?.error);
  const measured = first !== undefined && last !== undefined;
  const course = measured ? `from ${readable(first)} to ${readable(last)}` : '';
  if (converged) {
    const detail = first === 0 ? 'The coarse guess was already exact.' : course && `The error went ${course}.`;
    return { state: 'done', headline: `Converged in ${rounds}.`, detail };
  }
  if (measured && last > 2 && last > first)
    return { state: 'failed', headline: 'It blew up.', detail: `In ${rounds} the error grew ${course}.` };
  if (measured && last < first / 100) {
    const end = before && last > 0.7 * before ? ', and levelled off there' : '';
    return { state: 'done', headline: 'Stable.', detail: `In ${rounds} the error fell ${course}${end}.` };
  }
  return { state: 'failed', headline: `Not converged in ${rounds}.`, detail: course && `The error went ${course}.` };
}

/** An iterate after the coarse guess overflows through the iteration; anything else needs the solver's own advice. */
export function overflowVerdict({ iteration, time, message }: DivergenceError): Status {
  const detail = iteration ? `Iteration ${iteration} overflowed at t = ${readable(time, 3)}.` : message;
  return { state: 'failed', headline: 'It blew up.', detail };
}

/** `sequential` is the measured time of the same run without parareal. */
export function costOf({ method, timings, workers, iterations }: Report, sequential?: number): string {
  const place = workers === 0 ? 'the page’s own thread' : counted(workers, 'worker');
  if (method === 'sequential' || sequential === undefined) return `This took ${duration(timings.total)} on ${place}.`;
  return `This took ${duration(timings.total - timings.choosing)} on ${place}, drawing included; one sequential run took ${duration(sequential)}. Each iteration repeats the accurate solver’s work, so parareal saves time only with many more cores than iterations (here ${iterations}). On two cores it does not beat the sequential run.`;
}
