// Every figure of every golden file, on the built package.
import { solve } from '../../build/package/node.js';
import { ERROR_MARGIN, errorGap, errorsOf, goldenCases, SEQUENTIAL_MARGIN, sequentialGap } from './compare.js';

function show(name, gap, margin) {
  if (!(gap <= margin)) process.exitCode = 1;
  console.log(
    `${gap <= margin ? 'ok  ' : 'FAIL'}  ${name.padEnd(52)} off by ${gap.toExponential(1)} (margin ${margin})`,
  );
}

for (const golden of goldenCases) {
  show(`${golden.name}: sequential`, await sequentialGap(solve, golden), SEQUENTIAL_MARGIN);
  for (const run of golden.runs) {
    const errors = await errorsOf(solve, golden, run);
    show(
      `${golden.name}: ${run.name}`,
      errors.length === run.errors.length ? errorGap(golden, run, errors) : Infinity,
      ERROR_MARGIN,
    );
  }
}
