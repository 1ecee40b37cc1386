import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forecast } from '../../src/parareal/forecast.ts';

import { replay } from './replay.js';

const FREE = { taskCost: 0, latency: 0, startup: 0 };
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const inTurn = (values) => {
  let next = 0;
  return () => values[next++ % values.length];
};

test('with equal tasks the forecast is the real schedule', () => {
  const count = (max) => fc.integer({ min: 1, max });
  const property = fc.asyncProperty(
    count(30),
    count(6),
    count(40),
    count(30),
    async (slices, iterations, workers, coarse) => {
      const real = await replay({ slices, iterations, workers, fine: () => 100, coarse: () => coarse });
      expect(forecast({ slices, iterations, fine: 100, coarse, setup: 0 }, { ...FREE, workers })).toBe(real);
    },
  );
  return fc.assert(property, { seed: 6 });
});

test.each([1, 2, 8, 32, 64, 100, 256])(
  'with uneven task times it is within 15%% of the real scheduler with %i workers',
  async (workers) => {
    const around = (time) =>
      fc
        .sample(fc.noBias(fc.integer({ min: 90, max: 110 })), { seed: workers, numRuns: 300 })
        .map((percent) => (time * percent) / 100);
    const [slices, iterations, fine, coarse] = [100, 3, around(12), around(0.04)];
    const real = await replay({ slices, iterations, workers, fine: inTurn(fine), coarse: inTurn(coarse) });
    const predicted = forecast(
      { slices, iterations, fine: mean(fine), coarse: mean(coarse), setup: 0 },
      { ...FREE, workers },
    );
    expect(Math.abs(predicted / real - 1)).toBeLessThan(0.15);
  },
);

test('without a coarse cost the speed-up is workers over iterations', () => {
  expect(
    6400 / forecast({ slices: 6400, iterations: 4, fine: 1, coarse: 0, setup: 0 }, { ...FREE, workers: 64 }),
  ).toBeCloseTo(16, 0);
});
