// Mode-by-mode arithmetic, as in `assembly/rows.ts`, `burgers.ts` and `verlet.ts`.
import type { Program } from '../program.ts';
import { square } from './products.ts';

/** target = table·source, plus the row at `addend` unless that is −1. */
export function multiply(
  m: Float64Array,
  { modes, stride }: Program,
  target: number,
  table: number,
  source: number,
  addend: number,
): void {
  const complex = m[table - 1] !== 0;
  for (let l = 0; l <= modes; l++) {
    const sourceRe = m[source + l];
    const sourceIm = m[source + stride + l];
    let re = sourceRe * m[table + l];
    let im = sourceIm * m[table + l];
    if (complex) {
      re -= sourceIm * m[table + stride + l];
      im += sourceRe * m[table + stride + l];
    }
    if (addend >= 0) {
      re += m[addend + l];
      im += m[addend + stride + l];
    }
    m[target + l] = re;
    m[target + stride + l] = im;
  }
}

export function flush(m: Float64Array, { stride }: Program, row: number): void {
  for (let p = row; p < row + 2 * stride; p++) if (Math.abs(m[p]) < 1e-290) m[p] = 0;
}

export function burgersStep(
  m: Float64Array,
  program: Program,
  u: number,
  decay: number,
  derivative: number,
  start: number,
  squared: number,
  grid: number,
): void {
  const { modes, stride } = program;
  multiply(m, program, start, decay, u, -1);
  for (let stage = 1; stage <= 3; stage++) {
    const from = stage === 1 ? start : u;
    const weight = stage === 2 ? 0.25 : 2 / 3;
    square(m, program, from, grid, squared);
    for (let l = 0; l <= modes; l++) {
      const slope = m[derivative + stride + l];
      let re = m[from + l] - slope * m[squared + stride + l];
      let im = m[from + stride + l] + slope * m[squared + l];
      if (stage > 1) {
        re = m[start + l] + weight * (re - m[start + l]);
        im = m[start + stride + l] + weight * (im - m[start + stride + l]);
      }
      m[u + l] = stage === 3 ? re * m[decay + l] : re;
      m[u + stride + l] = stage === 3 ? im * m[decay + l] : im;
    }
  }
}

const VERLET_BLOCK = 4;

/** v ← scale·v + weight·kick·u */
function rescale(
  m: Float64Array,
  program: Program,
  u: number,
  v: number,
  kicks: number,
  scale: number,
  weight: number,
): void {
  for (let part = 0; part <= program.stride; part += program.stride) {
    for (let l = 0; l <= program.modes; l++) {
      m[v + part + l] = m[v + part + l] * scale + m[kicks + l] * weight * m[u + part + l];
    }
  }
}

function leapfrog(
  m: Float64Array,
  { modes, stride }: Program,
  u: number,
  w: number,
  kicks: number,
  block: boolean,
): void {
  for (let l = 0; l <= modes; l++) {
    const kick = m[kicks + l];
    let uRe = m[u + l];
    let wRe = m[w + l];
    let uIm = m[u + stride + l];
    let wIm = m[w + stride + l];
    wRe += kick * uRe;
    wIm += kick * uIm;
    uRe += wRe;
    uIm += wIm;
    // Written out, since V8 does not unroll JavaScript loops.
    if (block) {
      wRe += kick * uRe;
      wIm += kick * uIm;
      uRe += wRe;
      uIm += wIm;
      wRe += kick * uRe;
      wIm += kick * uIm;
      uRe += wRe;
      uIm += wIm;
      wRe += kick * uRe;
      wIm += kick * uIm;
      uRe += wRe;
      uIm += wIm;
    }
    m[u + l] = uRe;
    m[w + l] = wRe;
    m[u + stride + l] = uIm;
    m[w + stride + l] = wIm;
  }
}

export function verletSteps(
  m: Float64Array,
  program: Program,
  u: number,
  v: number,
  kicks: number,
  step: number,
  count: number,
): void {
  rescale(m, program, u, v, kicks, step, -0.5);
  for (let left = count; left > 0; left -= left < VERLET_BLOCK ? 1 : VERLET_BLOCK) {
    leapfrog(m, program, u, v, kicks, left >= VERLET_BLOCK);
  }
  rescale(m, program, u, v, kicks, 1 / step, 0.5 / step);
}
