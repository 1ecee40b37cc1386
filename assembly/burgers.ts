// One `strang-rk3` step of u_t = S u + i·D·(u²), for real S and D: Burgers' equation and its like.
// Fused stages: the derivative, the Shu–Osher weights and the closing half step take one pass over the modes.
import { square } from './products';
import { multiply, Row } from './rows';
import { imaginary, rowBytes } from './workspace';

class Stage {
  /** u ← start + weight·(u + i·slope·squared − start), where u is the start itself in the first stage. */
  @inline static one(
    u: u32,
    start: u32,
    squared: u32,
    slope: u32,
    decay: u32,
    offset: u32,
    index: i32,
    second: bool,
  ): void {
    const factor = Row.load(slope, second);
    const startRe = Row.load(start, second);
    const startIm = Row.load(start + offset, second);
    let re = f64x2.sub(
      index === 1 ? startRe : Row.load(u, second),
      f64x2.mul(factor, Row.load(squared + offset, second)),
    );
    let im = f64x2.add(
      index === 1 ? startIm : Row.load(u + offset, second),
      f64x2.mul(factor, Row.load(squared, second)),
    );
    if (index > 1) {
      const weight = f64x2.splat(index === 2 ? 0.25 : 2.0 / 3.0);
      re = f64x2.add(startRe, f64x2.mul(weight, f64x2.sub(re, startRe)));
      im = f64x2.add(startIm, f64x2.mul(weight, f64x2.sub(im, startIm)));
    }
    if (index === 3) {
      const half = Row.load(decay, second);
      re = f64x2.mul(re, half);
      im = f64x2.mul(im, half);
    }
    Row.store(u, re, second);
    Row.store(u + offset, im, second);
  }

  @inline static all(u: u32, start: u32, squared: u32, slope: u32, decay: u32, index: i32): void {
    const offset = imaginary;
    const end = u + rowBytes;
    do {
      Stage.one(u, start, squared, slope, decay, offset, index, false);
      Stage.one(u, start, squared, slope, decay, offset, index, true);
      u += 32;
      start += 32;
      squared += 32;
      slope += 32;
      decay += 32;
    } while (u < end);
  }
}

/** `decay` is exp(S·h/2), and the imaginary parts of `derivative` are h·D. */
export function burgersStep(u: u32, decay: u32, derivative: u32, start: u32, squared: u32, grid: u32): void {
  const slope = derivative + imaginary;
  multiply(start, decay, u);
  square(start, grid, squared);
  Stage.all(u, start, squared, slope, decay, 1);
  square(u, grid, squared);
  Stage.all(u, start, squared, slope, decay, 2);
  square(u, grid, squared);
  Stage.all(u, start, squared, slope, decay, 3);
}
