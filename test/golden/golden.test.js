// The quick cases whole, and the first iterations of the slow ones. `npm run golden` checks every figure.
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/index.ts';
import { ERROR_MARGIN, errorGap, errorsOf, goldenCases, SEQUENTIAL_MARGIN, sequentialGap } from './compare.js';

const iterationsFor = ({ name }, run) => {
  if (name.startsWith('wave')) return 2;
  return name === 'burgers-shock' && run.name !== 'plain' ? 2 : run.parareal.iterations;
};

describe.each(goldenCases)('$name', (golden) => {
  test('the sequential run', async () => {
    expect(await sequentialGap(solve, golden)).toBeLessThanOrEqual(SEQUENTIAL_MARGIN);
  });

  test.each(golden.runs)('$name', async (run) => {
    const iterations = iterationsFor(golden, run);
    const errors = await errorsOf(solve, golden, run, iterations);
    expect(errors).toHaveLength(iterations + 1);
    expect(errorGap(golden, run, errors)).toBeLessThanOrEqual(ERROR_MARGIN);
  });
});
