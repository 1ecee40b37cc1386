// Contestants take turns in short samples, and each ratio is taken within a turn, so a machine whose speed drifts
// moves both sides alike.

/** The median and the quartiles. */
export function spreadOf(values) {
  const sorted = [...values].sort((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  return { low, median, high };
}

/** Turn by turn; and `best`, the ratio of the two shortest times, which other work on the machine disturbs least. */
export const ratioOf = (tops, bottoms) => ({
  ...spreadOf(tops.map((top, turn) => top / bottoms[turn])),
  best: Math.min(...tops) / Math.min(...bottoms),
});

const digits = (value) => String(Number(value.toPrecision(3)));

export const show = ({ low, median, high, best }, unit = '') =>
  `${digits(median)}${unit} (${digits(low)}–${digits(high)})${best ? `, best ${digits(best)}` : ''}`;

/** Prints a figure with its target, which is `{ most }` or `{ least }`. */
export function report(label, spread, { unit, most, least } = {}) {
  const target = most === undefined ? least : most;
  const met = most === undefined ? spread.median >= least : spread.median <= most;
  const verdict = target === undefined ? '' : `${met ? 'meets' : 'MISSES'} ${most === undefined ? '≥' : '≤'} ${target}`;
  console.log(`  ${label.padEnd(62)} ${show(spread, unit).padEnd(32)} ${verdict}`.trimEnd());
}

/** Milliseconds of each of `runs` in each turn. The order rotates, and the first `warmUp` turns do not count. */
export async function takeTurns(runs, turns, warmUp) {
  const times = runs.map(() => []);
  for (let turn = -warmUp; turn < turns; turn++) {
    for (let n = 0; n < runs.length; n++) {
      const index = (n + turn + warmUp) % runs.length;
      const milliseconds = await runs[index]();
      if (turn >= 0) times[index].push(milliseconds);
    }
  }
  return times;
}

/** Like `takeTurns`, for contestants that do the same steps. Each must first give the answer that the first gives. */
export async function race(contestants, steps, { turns = 200, checkedSteps = steps } = {}) {
  const { state: ours } = await contestants[0].run(checkedSteps);
  const size = ours.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (const { name, run } of contestants.slice(1)) {
    const { state } = await run(checkedSteps);
    const agrees = state.length === ours.length && ours.every((value, j) => Math.abs(value - state[j]) <= 1e-11 * size);
    if (!agrees) throw new Error(`${name} does not give our answer, so its time cannot count.`);
  }
  return takeTurns(
    contestants.map(
      ({ run }) =>
        async () =>
          (await run(steps)).milliseconds,
    ),
    turns,
    10,
  );
}
