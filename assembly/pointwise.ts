// Whole-array operations on the grid, in the order of `src/kernels/pointwise-ops.ts`.
import { atan2, exp, log, pow, sin, tanh } from './functions';

enum Op {
  Add,
  Sub,
  Mul,
  Div,
  Min,
  Max,
  Pow,
  Atan2,
  Neg,
  Abs,
  Sqrt,
  Floor,
  Sign,
  Exp,
  Log,
  Sin,
  Cos,
  Sinh,
  Cosh,
}

function apply(op: Op, a: v128, b: v128): v128 {
  switch (op) {
    case Op.Div:
      return f64x2.div(a, b);
    case Op.Min:
      return f64x2.min(a, b);
    case Op.Max:
      return f64x2.max(a, b);
    case Op.Pow:
      return pow(a, b);
    case Op.Atan2:
      return atan2(a, b);
    case Op.Neg:
      return f64x2.neg(a);
    case Op.Abs:
      return f64x2.abs(a);
    case Op.Sqrt:
      return f64x2.sqrt(a);
    case Op.Floor:
      return f64x2.floor(a);
    case Op.Sign:
      return f64x2.min(
        f64x2.max(f64x2.mul(f64x2.mul(a, f64x2.splat(1e300)), f64x2.splat(1e300)), f64x2.splat(-1)),
        f64x2.splat(1),
      );
    case Op.Exp:
      return exp(a, 0);
    case Op.Log:
      return log(a);
    case Op.Sin:
      return sin(a, 0);
    case Op.Cos:
      return sin(a, 0.5);
    case Op.Sinh:
      return f64x2.mul(f64x2.sub(exp(a, 1), exp(f64x2.neg(a), 1)), f64x2.splat(0.5));
    case Op.Cosh:
      return f64x2.mul(f64x2.add(exp(a, 0), exp(f64x2.neg(a), 0)), f64x2.splat(0.5));
    default:
      return tanh(a);
  }
}

/** The commonest operations have loops of their own, without a call. */
export function pointwise(op: Op, target: u32, a: u32, b: u32, bytes: u32): void {
  let j: u32 = 0;
  if (op === Op.Mul) for (; j < bytes; j += 16) v128.store(target + j, f64x2.mul(v128.load(a + j), v128.load(b + j)));
  if (op === Op.Add) for (; j < bytes; j += 16) v128.store(target + j, f64x2.add(v128.load(a + j), v128.load(b + j)));
  if (op === Op.Sub) for (; j < bytes; j += 16) v128.store(target + j, f64x2.sub(v128.load(a + j), v128.load(b + j)));
  for (; j < bytes; j += 16) v128.store(target + j, apply(op, v128.load(a + j), v128.load(b + j)));
}

export function fill(target: u32, value: f64, bytes: u32): void {
  const values = f64x2.splat(value);
  for (let j: u32 = 0; j < bytes; j += 16) v128.store(target + j, values);
}
