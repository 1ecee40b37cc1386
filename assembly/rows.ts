// Mode-by-mode arithmetic. A table is laid out as a row, is zero past mode N, and is preceded by a flag that says
// whether it has imaginary parts.
import { Pair } from './butterflies';
import { imaginary, rowBytes } from './workspace';

class Rows {
  @inline static multiply(target: u32, table: u32, source: u32, addend: u32, complex: bool, adding: bool): void {
    const offset = imaginary;
    const end = rowBytes;
    for (let l: u32 = 0; l < end; l += 16) {
      const sourceRe = v128.load(source + l);
      const sourceIm = v128.load(source + offset + l);
      const tableRe = v128.load(table + l);
      let re = f64x2.mul(sourceRe, tableRe);
      let im = f64x2.mul(sourceIm, tableRe);
      if (complex) {
        const tableIm = v128.load(table + offset + l);
        re = Pair.turnRe(sourceRe, sourceIm, tableRe, tableIm);
        im = Pair.turnIm(sourceRe, sourceIm, tableRe, tableIm);
      }
      if (adding) {
        re = f64x2.add(re, v128.load(addend + l));
        im = f64x2.add(im, v128.load(addend + offset + l));
      }
      v128.store(target + l, re);
      v128.store(target + offset + l, im);
    }
  }
}

/** target = table·source */
export function multiply(target: u32, table: u32, source: u32): void {
  if (load<f64>(table - 8) !== 0) Rows.multiply(target, table, source, 0, true, false);
  else Rows.multiply(target, table, source, 0, false, false);
}

/** target = addend + table·source */
export function multiplyAdd(target: u32, table: u32, source: u32, addend: u32): void {
  if (load<f64>(table - 8) !== 0) Rows.multiply(target, table, source, addend, true, true);
  else Rows.multiply(target, table, source, addend, false, true);
}

/** Subnormal flush: a mode that decays slowly would otherwise stay subnormal for ever, and slow every step. */
export function flush(row: u32): void {
  const end = row + 2 * imaginary;
  for (let p = row; p < end; p += 16) {
    const value = v128.load(p);
    v128.store(p, v128.andnot(value, f64x2.lt(f64x2.abs(value), f64x2.splat(1e-290))));
  }
}
