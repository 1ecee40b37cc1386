/** Arithmetic on the two lanes of vectors. Helpers are static methods, since no linter parses `@inline function`. */
export class Pair {
  @inline static swap(a: v128): v128 {
    return v128.shuffle<f64>(a, a, 1, 0);
  }

  @inline static firsts(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 0, 2);
  }

  @inline static seconds(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 1, 3);
  }

  /** The parts of (re + i·im)(cos + i·sin). */
  @inline static turnRe(re: v128, im: v128, cos: v128, sin: v128): v128 {
    return f64x2.sub(f64x2.mul(re, cos), f64x2.mul(im, sin));
  }

  @inline static turnIm(re: v128, im: v128, cos: v128, sin: v128): v128 {
    return f64x2.add(f64x2.mul(re, sin), f64x2.mul(im, cos));
  }
}
