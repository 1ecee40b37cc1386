// The interpreter of `assembly/index.ts`, in plain TypeScript: the baseline, and the fallback where Wasm cannot run.
import type { Backend } from '../backend.ts';
import { POINTWISE } from '../pointwise-ops.ts';
import { INSTRUCTION_WORDS, Instruction, type Program } from '../program.ts';
import { fromGrid, square, toGrid } from './products.ts';
import { burgersStep, flush, multiply, verletSteps } from './rows.ts';

const FLUSH_INTERVAL = 64;
const OPERATIONS: ((a: number, b: number) => number)[] = Object.values(POINTWISE);

function pointwise(m: Float64Array, target: number, a: number, b: number, op: number, length: number): void {
  const operation = OPERATIONS[op];
  // The common operations have loops of their own, without a call.
  if (operation === POINTWISE.mul) for (let j = 0; j < length; j++) m[target + j] = m[a + j] * m[b + j];
  else if (operation === POINTWISE.add) for (let j = 0; j < length; j++) m[target + j] = m[a + j] + m[b + j];
  else if (operation === POINTWISE.sub) for (let j = 0; j < length; j++) m[target + j] = m[a + j] - m[b + j];
  else for (let j = 0; j < length; j++) m[target + j] = operation(m[a + j], m[b + j]);
}

function run(
  m: Float64Array,
  program: Program,
  code: number[],
  origin: number,
  step: number,
  index: number,
  count: number,
): void {
  for (let n = 0; n < count; n++) {
    for (let at = 0; at < code.length; at += INSTRUCTION_WORDS) {
      const a = code[at + 1];
      const b = code[at + 2];
      const c = code[at + 3];
      switch (code[at]) {
        case Instruction.Multiply:
          multiply(m, program, a, b, c, -1);
          break;
        case Instruction.MultiplyAdd:
          multiply(m, program, a, b, c, code[at + 4]);
          break;
        case Instruction.ToGrid:
          toGrid(m, program, a, b);
          break;
        case Instruction.FromGrid:
          fromGrid(m, program, a, b);
          break;
        case Instruction.Square:
          square(m, program, a, b, c);
          break;
        case Instruction.Pointwise:
          pointwise(m, a, b, c, code[at + 4], code[at + 5]);
          break;
        case Instruction.Time:
          m.fill(origin + (index + n + 0.5 * b) * step, a, a + 2);
          break;
        case Instruction.Broadcast:
          m.fill(m[b], a, a + program.points);
          break;
        case Instruction.Flush:
          if (n % FLUSH_INTERVAL === FLUSH_INTERVAL - 1) flush(m, program, a);
          break;
        case Instruction.BurgersStep:
          burgersStep(m, program, a, b, c, code[at + 4], code[at + 5], code[at + 6]);
          break;
        case Instruction.VerletSteps:
          verletSteps(m, program, a, b, c, step, count);
          if (at + INSTRUCTION_WORDS === code.length) return;
      }
    }
  }
}

export const tsBackend: Backend = {
  name: 'ts',
  load(program) {
    const memory = new Float64Array(program.size);
    program.writeTwiddles(memory);
    return {
      memory: () => memory,
      run: (section, origin, step, index, count) =>
        run(memory, program, program.code[section], origin, step, index, count),
      dispose() {},
    };
  },
};
