// Velocity Verlet for u_tt = A u with real A, every step taken.
// Merged kicks: the closing half kick of a step and the opening one of the next are one. With the velocity scaled to
// w = h·u_t and kick = h²A, a step is  w += kick·u;  u += w.
import { imaginary, rowBytes } from './workspace';

/** Step blocking: a mode takes this many steps in registers before the next has its turn. More would stall on latency. */
const BLOCK = 3;

class Leapfrog {
  @inline static sweep(u: u32, w: u32, kicks: u32, block: bool): void {
    const offset = imaginary;
    const end = rowBytes;
    for (let l: u32 = 0; l < end; l += 16) {
      const kick = v128.load(kicks + l);
      let uRe = v128.load(u + l);
      let wRe = v128.load(w + l);
      let uIm = v128.load(u + offset + l);
      let wIm = v128.load(w + offset + l);
      wRe = f64x2.add(wRe, f64x2.mul(kick, uRe));
      wIm = f64x2.add(wIm, f64x2.mul(kick, uIm));
      uRe = f64x2.add(uRe, wRe);
      uIm = f64x2.add(uIm, wIm);
      // Written out, since V8 checks for interrupts in every turn of a loop.
      if (block) {
        wRe = f64x2.add(wRe, f64x2.mul(kick, uRe));
        wIm = f64x2.add(wIm, f64x2.mul(kick, uIm));
        uRe = f64x2.add(uRe, wRe);
        uIm = f64x2.add(uIm, wIm);
        wRe = f64x2.add(wRe, f64x2.mul(kick, uRe));
        wIm = f64x2.add(wIm, f64x2.mul(kick, uIm));
        uRe = f64x2.add(uRe, wRe);
        uIm = f64x2.add(uIm, wIm);
      }
      v128.store(u + l, uRe);
      v128.store(w + l, wRe);
      v128.store(u + offset + l, uIm);
      v128.store(w + offset + l, wIm);
    }
  }
}

/** v ← scale·v + weight·kick·u */
function rescale(u: u32, v: u32, kicks: u32, scale: f64, weight: f64): void {
  for (let part: u32 = 0; part <= imaginary; part += imaginary) {
    for (let l: u32 = 0; l < rowBytes; l += 16) {
      const kick = f64x2.mul(f64x2.mul(v128.load(kicks + l), f64x2.splat(weight)), v128.load(u + part + l));
      v128.store(v + part + l, f64x2.add(f64x2.mul(v128.load(v + part + l), f64x2.splat(scale)), kick));
    }
  }
}

export function verletSteps(u: u32, v: u32, kicks: u32, step: f64, count: i32): void {
  rescale(u, v, kicks, step, -0.5);
  for (; count >= BLOCK; count -= BLOCK) Leapfrog.sweep(u, v, kicks, true);
  for (; count > 0; count--) Leapfrog.sweep(u, v, kicks, false);
  rescale(u, v, kicks, 1 / step, 0.5 / step);
}
