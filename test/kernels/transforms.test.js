import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gridOrder, planGrid } from '../../src/kernels/grid-plan.ts';
import { POINTWISE } from '../../src/kernels/pointwise-ops.ts';
import { Instruction, Program } from '../../src/kernels/program.ts';
import { createMemory, Heap } from '../../src/kernels/wasm/heap.ts';
import { loadBackend } from '../../src/kernels/wasm/main-thread.ts';
import { largestGap, powerOf, randomRow, valueAt } from '../support.js';

const SIZES = [
  ...Array.from({ length: 70 }, (_, n) => n + 1),
  75,
  100,
  127,
  128,
  160,
  166,
  256,
  257,
  360,
  500,
  1000,
  1024,
];

describe.each(['wasm', 'ts'])('%s', async (name) => {
  const backend = await loadBackend(name, (warning) => expect.fail(warning));

  /** Runs what `emit` gives on a row, and returns the grid in order of x and the scaled row that comes back. */
  function transform(row, points, emit) {
    const modes = row.length / 2 - 1;
    const program = new Program(modes, planGrid(points));
    const [source, grid, target] = [program.row(), program.grid(), program.row()];
    for (const words of emit(source, grid, target)) program.emit('step', 0, ...words);
    const machine = backend.load(program);
    const memory = machine.memory();
    program.writeRow(memory, source, row, 0);
    machine.run('step', 0, 0, 0, 1);
    const [values, result] = [new Float64Array(program.points), new Float64Array(row.length)];
    for (const [stored, j] of gridOrder(program.plan).entries()) values[j] = memory[grid + stored];
    program.readRow(memory, target, result, 0);
    machine.dispose();
    return { values, result: result.map((value) => value * program.normalisation) };
  }

  test('the transform to the grid is the direct sum', () => {
    for (const modes of SIZES) {
      const row = randomRow(modes);
      const { values } = transform(row, 3 * modes, (source, grid) => [[Instruction.ToGrid, source, grid]]);
      const direct = values.map((_, j) => valueAt(row, j, values.length));
      expect(largestGap(values, direct), `${modes} modes`).toBeLessThan(1e-14 * (modes + 10));
    }
  });

  test('the transform back undoes it, on loose grids and large ones too', () => {
    for (const [modes, points] of [
      ...SIZES.map((size) => [size, 4 * size + 1]),
      [5, 2000],
      [40_000, 120_000],
      [65_536, 196_608],
    ]) {
      const row = randomRow(modes);
      const there = (source, grid, target) => [
        [Instruction.ToGrid, source, grid],
        [Instruction.FromGrid, grid, target],
      ];
      expect(largestGap(transform(row, points, there).result, row), `${modes} modes`).toBeLessThan(1e-14);
    }
  });

  test('the dealiased square is the direct convolution', () => {
    for (const modes of SIZES) {
      const row = randomRow(modes);
      const { result } = transform(row, 3 * modes, (source, grid, target) => [
        [Instruction.Square, source, grid, target],
      ]);
      expect(largestGap(result, powerOf(row, 2)), `${modes} modes`).toBeLessThan(1e-14 * (modes + 10));
    }
  });

  test.each(Object.keys(POINTWISE).map((op, code) => [op, code]))('pointwise %s', (op, code) => {
    const random = (seed, size) =>
      Array.from(randomRow(seed).subarray(0, 400), (value, j) => value * size * Math.PI * 10 ** -(j % 8));
    const a = [0.3, -2.5, -2, -3, 0, 0, -0, 25, 1e6, -900, 900, 1, 1e-310, Number.NaN, ...random(400, 30)];
    const b = [1.5, 0.5, 2, 3, 0, 2.5, -0, 0.5, -1, -1, 0, 7, 0.5, 1, ...random(401, 3).reverse()];
    const program = new Program(0);
    const [target, first, second] = [0, 1, 2].map(() => program.reserve(a.length));
    program.emit('step', 0, Instruction.Pointwise, target, first, second, code, a.length);
    const machine = backend.load(program);
    machine.memory().set(a, first);
    machine.memory().set(b, second);
    machine.run('step', 0, 0, 0, 1);
    a.forEach((_, j) => {
      const [value, expected] = [machine.memory()[target + j], POINTWISE[op](a[j], b[j])];
      // A power is an exponential, so its error grows with the logarithm of its value.
      const margin = 1e-15 * (op === 'pow' && expected !== 0 ? 1 + Math.abs(Math.log(Math.abs(expected))) : 1);
      if (Number.isFinite(expected))
        expect(Math.abs(value - expected), `${a[j]}, ${b[j]}`).toBeLessThanOrEqual(
          margin * Math.abs(expected) + 4 * Number.MIN_VALUE,
        );
      else expect(value).toBe(expected);
    });
    machine.dispose();
  });
});

test('no size falls off a cliff: a grid of 100 points or more is at most 30% larger than asked for', () => {
  for (let points = 100; points < 20_000; points += 7) {
    const { quarter, radices } = planGrid(points);
    expect(radices.reduce((product, radix) => product * radix)).toBe(quarter);
    expect(4 * quarter).toBeGreaterThanOrEqual(points);
    expect(4 * quarter).toBeLessThanOrEqual(1.3 * points + 4);
  }
});

test('the heap never hands out a byte twice, and reuses all that it gets back', () => {
  const memory = createMemory(false);
  const moves = fc.array(fc.record({ bytes: fc.integer({ min: 0, max: 200_000 }), free: fc.option(fc.nat()) }));
  const property = fc.property(moves, (steps) => {
    const heap = new Heap(memory, 1024);
    const live = [];
    for (const { bytes, free } of steps) {
      if (free !== null && live.length > 0) heap.free(live.splice(free % live.length, 1)[0].start);
      const start = heap.allocate(bytes);
      expect(live.filter((block) => block.start < start + bytes && start < block.end)).toEqual([]);
      expect(start + bytes).toBeLessThanOrEqual(memory.buffer.byteLength);
      live.push({ start, end: start + bytes });
    }
    for (const { start } of live) heap.free(start);
    expect(heap.allocate(1)).toBe(1024);
  });
  fc.assert(property, { seed: 1 });
  expect(() => new Heap(memory, 0).allocate(2 ** 33)).toThrow(/Out of memory/);
});
