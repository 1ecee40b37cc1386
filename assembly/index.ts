// The interpreter: one call repeats a program of whole-array instructions for many time steps.
// `src/kernels/program.ts` describes the instructions.
import { burgersStep } from './burgers';
import { fill, pointwise } from './pointwise';
import { fromGrid, square, toGrid } from './products';
import { flush, multiply, multiplyAdd } from './rows';
import { verletSteps } from './verlet';
import { address, enter, quarter, word } from './workspace';

enum Instruction {
  Multiply,
  MultiplyAdd,
  ToGrid,
  FromGrid,
  Square,
  Pointwise,
  Time,
  Broadcast,
  Flush,
  BurgersStep,
  VerletSteps,
}

const INSTRUCTION_BYTES: u32 = 28;
const FLUSH_INTERVAL = 64;

/** Runs the instructions from `first` up to `end` for the steps that start at origin + (index + n)·step, n < count. */
export function run(
  workspace: u32,
  header: u32,
  first: u32,
  end: u32,
  origin: f64,
  step: f64,
  index: f64,
  count: i32,
): void {
  enter(workspace, header);
  for (let n = 0; n < count; n++) {
    for (let code = first; code < end; code += INSTRUCTION_BYTES) {
      const a = address(code, 1);
      const b = address(code, 2);
      const c = address(code, 3);
      switch (<i32>word(code, 0)) {
        case Instruction.Multiply:
          multiply(a, b, c);
          break;
        case Instruction.MultiplyAdd:
          multiplyAdd(a, b, c, address(code, 4));
          break;
        case Instruction.ToGrid:
          toGrid(a, b);
          break;
        case Instruction.FromGrid:
          fromGrid(a, b);
          break;
        case Instruction.Square:
          square(a, b, c);
          break;
        case Instruction.Pointwise:
          pointwise(<i32>word(code, 4), a, b, c, 8 * word(code, 5));
          break;
        case Instruction.Time:
          fill(a, origin + (index + <f64>n + 0.5 * <f64>word(code, 2)) * step, 16);
          break;
        case Instruction.Broadcast:
          fill(a, load<f64>(b), 32 * quarter);
          break;
        case Instruction.Flush:
          if (n % FLUSH_INTERVAL === FLUSH_INTERVAL - 1) flush(a);
          break;
        case Instruction.BurgersStep:
          burgersStep(a, b, c, address(code, 4), address(code, 5), address(code, 6));
          break;
        case Instruction.VerletSteps:
          verletSteps(a, b, c, step, count);
          // Every step has been taken, so the last such instruction ends the run.
          if (code + INSTRUCTION_BYTES === end) return;
          break;
      }
    }
  }
}
