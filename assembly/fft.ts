// The complex FFT of K elements, in place. Going out leaves the grid in digit-reversed order, and coming back expects
// it so. A pointwise product does not care, so nothing is ever reordered.
import { BACK, Butterfly, SQUARED, TWIDDLED } from './butterflies';
import { address, lastPass, PASS_BYTES, word } from './workspace';

/** Cache blocking: a block this small goes through all its remaining passes while it is in the first-level cache. */
const CACHED_BYTES: u32 = 16384;

class Pass {
  @inline static twiddled(radix: u32, p: u32, end: u32, gap: u32, twiddles: u32, mode: i32): void {
    do {
      const stop = p + gap;
      let w = twiddles;
      // The first twiddles of a block are 1.
      Butterfly.of(radix, p, gap, 0, mode);
      p += 32;
      do {
        Butterfly.of(radix, p, gap, w, mode | TWIDDLED);
        w += 16 * (radix - 1);
        p += 32;
      } while (p < stop);
      p += (radix - 1) * gap;
    } while (p < end);
  }

  @inline static outer(pass: u32, start: u32, end: u32, mode: i32): void {
    const radix = word(pass, 0);
    const gap: u32 = 32 * word(pass, 1);
    const twiddles = address(pass, 2);
    if (radix === 4) Pass.twiddled(4, start, end, gap, twiddles, mode);
    else if (radix === 3) Pass.twiddled(3, start, end, gap, twiddles, mode);
    else if (radix === 2) Pass.twiddled(2, start, end, gap, twiddles, mode);
    else Pass.twiddled(5, start, end, gap, twiddles, mode);
  }

  /** Fused square: the innermost pass goes out, squares and comes back in one visit. */
  @inline static innermost(radix: u32, start: u32, end: u32, out: bool, back: bool): void {
    if (out && back) {
      for (let p = start; p < end; p += 32 * radix) {
        Butterfly.of(radix, p, 32, 0, SQUARED);
        Butterfly.of(radix, p, 32, 0, BACK);
      }
    } else if (out) for (let p = start; p < end; p += 32 * radix) Butterfly.of(radix, p, 32, 0, 0);
    else for (let p = start; p < end; p += 32 * radix) Butterfly.of(radix, p, 32, 0, BACK);
  }
}

function passOut(pass: u32, start: u32, end: u32): void {
  Pass.outer(pass, start, end, 0);
}

function passBack(pass: u32, start: u32, end: u32): void {
  Pass.outer(pass, start, end, BACK);
}

function innermostPass(start: u32, end: u32, out: bool, back: bool): void {
  const radix = word(lastPass, 0);
  if (radix === 4) Pass.innermost(4, start, end, out, back);
  else if (radix === 3) Pass.innermost(3, start, end, out, back);
  else Pass.innermost(5, start, end, out, back);
}

/** Runs `pass` and those inside it on start..end: out to the grid, back from it, or both with a square between. */
export function transform(pass: u32, start: u32, end: u32, out: bool, back: bool): void {
  if (pass === lastPass) {
    innermostPass(start, end, out, back);
    return;
  }
  if (out) passOut(pass, start, end);
  const block = end - start > CACHED_BYTES ? 32 * word(pass, 1) : end - start;
  for (let p = start; p < end; p += block) transform(pass + PASS_BYTES, p, p + block, out, back);
  if (back) passBack(pass, start, end);
}
