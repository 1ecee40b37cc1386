import { foldTwiddleCount, type GridPlan, writeFoldTwiddles, writePassTwiddles } from './grid-plan.ts';

/**
 * The instructions of both back ends, numbered as in `assembly/index.ts`. Operands are offsets, in doubles, into the
 * program's workspace. A row holds modes, a table a factor for each mode, and a grid the values at all points.
 */
export const Instruction = {
  /** target, table, source */
  Multiply: 0,
  /** target, table, source, addend */
  MultiplyAdd: 1,
  /** row (zero past mode N), grid */
  ToGrid: 2,
  /** grid (destroyed), row (to be scaled by `Program.normalisation`; rubbish past mode N) */
  FromGrid: 3,
  /** source, grid, target: `ToGrid`, a square and `FromGrid` in one */
  Square: 4,
  /** target, a, b, the index of an operation in `POINTWISE`, length */
  Pointwise: 5,
  /** target (two doubles), half steps past the start of the step */
  Time: 6,
  /** grid, source (one double) */
  Broadcast: 7,
  /** row: now and then, sets values that are nearly subnormal to zero */
  Flush: 8,
  /** u, table of exp(S·h/2), table of i·h·D, two spare rows, grid */
  BurgersStep: 9,
  /** u, u_t, table of h²A. Takes all the steps at once, so it shares a section only with its own kind */
  VerletSteps: 10,
} as const;

export const INSTRUCTION_WORDS = 7;

export interface Pass {
  radix: number;
  /** Elements between the inputs of a butterfly. */
  gap: number;
  twiddles: number;
}

/** Instructions for a back end, and the layout of the workspace that they work on. */
export class Program {
  /** `setup` runs once, and `step` for each time step. */
  readonly code = { setup: [] as number[], step: [] as number[] };
  /** Arithmetic in one step, in units of about one operation on a double. Choices rest on it, so that they repeat. */
  cost = 0;
  /** Doubles in the workspace. */
  size = 0;
  /** Doubles from a row's real parts to its imaginary parts. */
  readonly stride: number;
  readonly quarter: number;
  readonly passes: Pass[] = [];
  readonly foldTwiddles: number = 0;

  /** A program without transforms needs no plan. */
  constructor(
    readonly modes: number,
    readonly plan?: GridPlan,
  ) {
    this.quarter = plan?.quarter ?? 0;
    this.stride = (Math.max(modes, this.quarter) + 3) & ~1;
    if (!plan) return;
    this.foldTwiddles = this.reserve(foldTwiddleCount(plan.quarter));
    let gap = plan.quarter;
    for (const radix of plan.radices) {
      gap /= radix;
      this.passes.push({ radix, gap, twiddles: this.reserve(2 * (radix - 1) * (gap - 1)) });
    }
  }

  get points(): number {
    return 4 * this.quarter;
  }

  get normalisation(): number {
    return 1 / (2 * this.points);
  }

  /** Space that starts as zeros, on a cache line of its own. */
  reserve(doubles: number): number {
    const offset = this.size;
    this.size += 8 * Math.ceil(doubles / 8);
    return offset;
  }

  row(): number {
    return this.reserve(2 * this.stride);
  }

  /** A row, and before it a flag that is 1 if it has imaginary parts. */
  table(): number {
    return this.reserve(8 + 2 * this.stride) + 8;
  }

  /** With two spare elements, for the fold. */
  grid(): number {
    return this.reserve(this.points + 8);
  }

  emit(section: keyof Program['code'], cost: number, ...words: number[]): void {
    for (let word = 0; word < INSTRUCTION_WORDS; word++) this.code[section].push(words[word] ?? 0);
    if (section === 'step') this.cost += cost;
  }

  writeTwiddles(memory: Float64Array): void {
    if (this.plan) writeFoldTwiddles(memory, this.foldTwiddles, this.quarter);
    for (const { radix, gap, twiddles } of this.passes) writePassTwiddles(memory, twiddles, radix, gap);
  }

  /** Copies the row that starts at `from` in a state into the workspace. */
  writeRow(memory: Float64Array, row: number, state: Float64Array, from: number): void {
    const count = this.modes + 1;
    for (let l = 0; l < count; l++) {
      memory[row + l] = state[from + l];
      memory[row + this.stride + l] = state[from + count + l];
    }
    // The spare lane of the last vector is NaN after an overflow.
    memory[row + count] = memory[row + this.stride + count] = 0;
  }

  readRow(memory: Float64Array, row: number, state: Float64Array, to: number): void {
    const count = this.modes + 1;
    for (let l = 0; l < count; l++) {
      state[to + l] = memory[row + l];
      state[to + count + l] = memory[row + this.stride + l];
    }
  }
}
