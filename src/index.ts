export {
  ConvergenceError,
  DivergenceError,
  ExecutorError,
  PararealError,
  PropagatorError,
  SpecError,
} from './errors.ts';
export type { Executor } from './executors/executor.ts';
export { parareal, type TrajectoryOptions, type TrajectorySpec } from './own-propagators.ts';
export type { Propagators } from './parareal/user-functions.ts';
export type { FieldName, Progress, Report, Solution, Trajectory } from './results.ts';
export type { SolveOptions } from './run/context.ts';
export { solve } from './solve.ts';
export type { Spec } from './spec/types.ts';
