// The margins of the method: `sequential` within 1e-9 of its largest value, and `errors` within 2% above 1e-9.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('.', import.meta.url);

export const goldenCases = readdirSync(folder)
  .filter((file) => file.endsWith('.json'))
  .map((file) => ({ name: file.replace('.json', ''), ...JSON.parse(readFileSync(new URL(file, folder), 'utf8')) }));

export const SEQUENTIAL_MARGIN = 1e-9;
export const ERROR_MARGIN = 0.02;
const NOISE = 1e-9;

/** The largest distance from the golden values, relative to their `largest`. */
export async function sequentialGap(solve, { spec, sequential: { largest, x, t, u } }) {
  const solution = await solve({ ...spec, parareal: false });
  return Math.max(
    ...t.flatMap((time, n) => x.map((place, j) => Math.abs(solution.at(place, time) - u[n][j]) / largest)),
  );
}

/** The error of each iteration, ending in null after an overflow. */
export async function errorsOf(solve, { spec }, run, iterations = run.parareal.iterations) {
  const errors = ({ history }) => history.map(({ error }) => error);
  try {
    return errors((await solve({ ...spec, parareal: { ...run.parareal, iterations, compare: true } })).report);
  } catch (error) {
    if (error.code !== 'DIVERGED') throw error;
    return [...errors(error.report), null];
  }
}

/** The largest relative distance from the golden errors. In the run that stalls, round-off decides the later figures. */
export function errorGap({ name }, run, errors) {
  const stalls = name === 'burgers-shock' && run.name === 'two groups';
  const gaps = errors.map((error, k) => {
    const expected = run.errors[k];
    if (expected === null || error === null) return expected === error ? 0 : Infinity;
    if (stalls && k > 4) return error > expected / 2 && error < 2 * expected ? 0 : Infinity;
    if (expected <= NOISE) return error <= NOISE * (1 + ERROR_MARGIN) ? 0 : Infinity;
    return Math.abs(error / expected - 1);
  });
  return Math.max(...gaps);
}
