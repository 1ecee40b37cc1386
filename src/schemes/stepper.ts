import type { Backend, Machine } from '../kernels/backend.ts';
import { hasOverflowed, type Pause } from '../parareal/propagator.ts';
import type { CompiledLevel } from './compile.ts';

/** Operations in one call of a back end: a few milliseconds, so that an abort is seen soon. */
const CHUNK_COST = 6e7;

/** Tables are kept for two steps: the usual one, and a snapshot's short step or the longer of two slices. */
export const MACHINES_PER_STEPPER = 2;

/** Chunks end at multiples of this, whatever the timing, because Verlet rounds where a call ends. */
export const stepsPerChunk = (cost: number): number => Math.ceil(CHUNK_COST / cost);

/** Takes steps of any length with one compiled level. */
export class Stepper {
  /** Time spent computing so far. */
  milliseconds = 0;
  /** The most recently used first. */
  private readonly machines: { machine: Machine; step: number }[] = [];

  constructor(
    private readonly level: CompiledLevel,
    private readonly backend: Backend,
  ) {}

  /** Advances `state` from the time origin + index·step. If it overflows, returns the time at which it did. */
  async march(
    state: Float64Array,
    origin: number,
    step: number,
    index: number,
    count: number,
    pause: Pause,
  ): Promise<number | undefined> {
    const end = index + count;
    const chunk = this.level.closedForm ? Infinity : stepsPerChunk(this.level.program.cost);
    for (let at = index; at < end; ) {
      await pause();
      const size = Math.min(end - at, chunk - (at % chunk));
      if (!this.advance(state, origin, step, at, size))
        return origin + step * (1 + this.findOverflow(state, origin, step, at, size));
      at += size;
    }
    return undefined;
  }

  dispose(): void {
    for (const { machine } of this.machines.splice(0)) machine.dispose();
  }

  /** The index of the step that overflows, by bisection. */
  private findOverflow(state: Float64Array, origin: number, step: number, index: number, count: number): number {
    if (count === 1) return index;
    const half = Math.floor(count / 2);
    return this.advance(state, origin, step, index, half)
      ? this.findOverflow(state, origin, step, index + half, count - half)
      : this.findOverflow(state, origin, step, index, half);
  }

  /** Returns false, and leaves the state as it was, on overflow. */
  private advance(state: Float64Array, origin: number, step: number, index: number, count: number): boolean {
    const began = performance.now();
    const { program, rows, closedForm } = this.level;
    const rowLength = 2 * (program.modes + 1);
    const machine = this.machineFor(closedForm ? count * step : step);
    const memory = machine.memory();
    for (let n = 0; n < rows.length; n++) program.writeRow(memory, rows[n], state, n * rowLength);
    machine.run('step', origin, step, index, closedForm ? 1 : count);
    const bounded = !rows.some((row) => hasOverflowed(memory, row, row + 2 * program.stride));
    for (let n = 0; bounded && n < rows.length; n++) program.readRow(memory, rows[n], state, n * rowLength);
    this.milliseconds += performance.now() - began;
    return bounded;
  }

  private machineFor(step: number): Machine {
    const { machines, level } = this;
    if (machines[0]?.step === step) return machines[0].machine;
    if (machines.length < MACHINES_PER_STEPPER) {
      const machine = this.backend.load(level.program);
      machines.push({ machine, step: Number.NaN });
      level.prepare(machine.memory());
      machine.run('setup', 0, 0, 0, 1);
    }
    const [chosen] = machines.reverse();
    if (chosen.step !== step) level.setStep(chosen.machine.memory(), step);
    chosen.step = step;
    return chosen.machine;
  }
}
