// One `strang-rk3` step of u_t = S u + i·D·(u²), for real S and D: Burgers' equation and its like.
// Fused stages: the derivative, the Shu–Osher weights and the closing half step take one pass over the modes.
import { Pair } from './butterflies';
import { square } from './products';
import { multiply } from './rows';
import { imaginary, rowBytes } from './workspace';

class Stage {
  /** stage ← (1 − weight)·start + weight·(stage + i·slope·squared); the first stage is the start itself. */
  @inline static update(stage: u32, start: u32, squared: u32, slope: u32, decay: u32, index: i32): void {
    const offset = imaginary;
    const end = rowBytes;
    const from = index === 1 ? start : stage;
    for (let l: u32 = 0; l < end; l += 16) {
      const factor = v128.load(slope + l);
      let re = f64x2.sub(v128.load(from + l), f64x2.mul(factor, v128.load(squared + offset + l)));
      let im = f64x2.add(v128.load(from + offset + l), f64x2.mul(factor, v128.load(squared + l)));
      if (index > 1) {
        // 1 − 2/3 is exact, so the rounded weights still sum to 1.
        const weight = index === 2 ? 0.25 : 2.0 / 3.0;
        re = Pair.weigh(v128.load(start + l), 1 - weight, re, weight);
        im = Pair.weigh(v128.load(start + offset + l), 1 - weight, im, weight);
      }
      if (index === 3) {
        const half = v128.load(decay + l);
        re = f64x2.mul(re, half);
        im = f64x2.mul(im, half);
      }
      v128.store(stage + l, re);
      v128.store(stage + offset + l, im);
    }
  }
}

/** `decay` is exp(S·h/2), and the imaginary parts of `derivative` are h·D. */
export function burgersStep(u: u32, decay: u32, derivative: u32, start: u32, squared: u32, grid: u32): void {
  const slope = derivative + imaginary;
  multiply(start, decay, u);
  square(start, grid, squared);
  Stage.update(u, start, squared, slope, decay, 1);
  square(u, grid, squared);
  Stage.update(u, start, squared, slope, decay, 2);
  square(u, grid, squared);
  Stage.update(u, start, squared, slope, decay, 3);
}
