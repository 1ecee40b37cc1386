// Prime-factor butterfly: as 3 and 4 are coprime, a transform of 12 elements needs no twiddles (Good and Thomas).
// It is fours on the elements 4n + 3m mod 12 for each n, and then threes on the same for each m.
import { BACK, Butterfly } from './butterflies';
import { Squared } from './squares';

const BLOCK: u32 = 12 * 32;

class Twelve {
  @inline static fours(p: u32, mode: i32): void {
    Butterfly.four(p, p + 3 * 32, p + 6 * 32, p + 9 * 32, 0, mode);
    Butterfly.four(p + 4 * 32, p + 7 * 32, p + 10 * 32, p + 32, 0, mode);
    Butterfly.four(p + 8 * 32, p + 11 * 32, p + 2 * 32, p + 5 * 32, 0, mode);
  }

  @inline static threes(p: u32, mode: i32): void {
    Butterfly.three(p, p + 4 * 32, p + 8 * 32, 0, mode);
    Butterfly.three(p + 3 * 32, p + 7 * 32, p + 11 * 32, 0, mode);
    Butterfly.three(p + 6 * 32, p + 10 * 32, p + 2 * 32, 0, mode);
    Butterfly.three(p + 9 * 32, p + 32, p + 5 * 32, 0, mode);
  }
}

export function innermost12(start: u32, end: u32, out: bool, back: bool): void {
  for (let p = start; out && p < end; p += BLOCK) Twelve.fours(p, 0);
  let p = start;
  if (out && back) {
    do {
      Squared.three(p, p + 4 * 32, p + 8 * 32);
      Squared.three(p + 3 * 32, p + 7 * 32, p + 11 * 32);
      Squared.three(p + 6 * 32, p + 10 * 32, p + 2 * 32);
      Squared.three(p + 9 * 32, p + 32, p + 5 * 32);
      p += BLOCK;
    } while (p < end);
  } else if (out) for (; p < end; p += BLOCK) Twelve.threes(p, 0);
  else for (; p < end; p += BLOCK) Twelve.threes(p, BACK);
  for (p = start; back && p < end; p += BLOCK) Twelve.fours(p, BACK);
}
