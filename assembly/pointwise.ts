// Whole-array operations on the grid, in the order of `src/kernels/pointwise-ops.ts`.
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

class Vectors {
  @inline static apply(op: Op, a: v128, b: v128): v128 {
    if (op === Op.Add) return f64x2.add(a, b);
    if (op === Op.Sub) return f64x2.sub(a, b);
    if (op === Op.Mul) return f64x2.mul(a, b);
    if (op === Op.Div) return f64x2.div(a, b);
    if (op === Op.Neg) return f64x2.neg(a);
    if (op === Op.Abs) return f64x2.abs(a);
    return f64x2.sqrt(a);
  }

  @inline static map(op: Op, target: u32, a: u32, b: u32, bytes: u32): void {
    for (let j: u32 = 0; j < bytes; j += 16) {
      v128.store(target + j, Vectors.apply(op, v128.load(a + j), v128.load(b + j)));
    }
  }
}

function applyScalar(op: Op, a: f64, b: f64): f64 {
  switch (op) {
    case Op.Min:
      return Math.min(a, b);
    case Op.Max:
      return Math.max(a, b);
    case Op.Pow:
      return a ** b;
    case Op.Atan2:
      return Math.atan2(a, b);
    case Op.Floor:
      return Math.floor(a);
    case Op.Sign:
      return Math.sign(a);
    case Op.Exp:
      return Math.exp(a);
    case Op.Log:
      return Math.log(a);
    case Op.Sin:
      return Math.sin(a);
    case Op.Cos:
      return Math.cos(a);
    case Op.Sinh:
      return Math.sinh(a);
    case Op.Cosh:
      return Math.cosh(a);
    default:
      return Math.tanh(a);
  }
}

export function pointwise(op: Op, target: u32, a: u32, b: u32, bytes: u32): void {
  if (op === Op.Mul) Vectors.map(Op.Mul, target, a, b, bytes);
  else if (op === Op.Add) Vectors.map(Op.Add, target, a, b, bytes);
  else if (op === Op.Sub) Vectors.map(Op.Sub, target, a, b, bytes);
  else if (op === Op.Div) Vectors.map(Op.Div, target, a, b, bytes);
  else if (op === Op.Neg) Vectors.map(Op.Neg, target, a, b, bytes);
  else if (op === Op.Abs) Vectors.map(Op.Abs, target, a, b, bytes);
  else if (op === Op.Sqrt) Vectors.map(Op.Sqrt, target, a, b, bytes);
  else
    for (let j: u32 = 0; j < bytes; j += 8) store<f64>(target + j, applyScalar(op, load<f64>(a + j), load<f64>(b + j)));
}

export function fill(target: u32, value: f64, bytes: u32): void {
  const values = f64x2.splat(value);
  for (let j: u32 = 0; j < bytes; j += 16) v128.store(target + j, values);
}
