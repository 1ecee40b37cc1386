import type { Equation } from '../equation/types.ts';
import type { Builder, Vector, Weights } from './builder.ts';
import type { Mode } from './mode.ts';

/** The remainder at a state, a number of half steps into the step. */
export type EvaluateRemainder = (source: { rows: number[] }, halfSteps: number) => Vector;

/** One step of y' = L·y + R(y, t), as linear combinations of states whose weights are functions of L. */
export interface Scheme<Name extends string = string> {
  /** The error falls as step^order. Infinite for a closed form, which crosses any time in one step. */
  order: number;
  /** What the scheme needs that the equation lacks, if anything. */
  requirement?(equation: Equation): string | undefined;
  weights(mode: Mode, step: number): Weights<Name>;
  /** Advances `builder.state`. `remainder` is missing when the equation has none. */
  emit(builder: Builder<Name>, remainder?: EvaluateRemainder): void;
}
