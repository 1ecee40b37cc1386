// Mode-by-mode arithmetic. A table is laid out as a row, is zero past mode N, and is preceded by a flag that says
// whether it has imaginary parts.
import { Pair } from './pair';
import { imaginary, rowBytes } from './workspace';

class Product {
  @inline static all(target: u32, table: u32, source: u32, addend: u32, complex: bool, adding: bool): void {
    const offset = imaginary;
    const end = target + rowBytes;
    do {
      const sourceRe = v128.load(source);
      const sourceIm = v128.load(source + offset);
      const tableRe = v128.load(table);
      let re = f64x2.mul(sourceRe, tableRe);
      let im = f64x2.mul(sourceIm, tableRe);
      if (complex) {
        const tableIm = v128.load(table + offset);
        re = Pair.turnRe(sourceRe, sourceIm, tableRe, tableIm);
        im = Pair.turnIm(sourceRe, sourceIm, tableRe, tableIm);
      }
      if (adding) {
        re = f64x2.add(re, v128.load(addend));
        im = f64x2.add(im, v128.load(addend + offset));
      }
      v128.store(target, re);
      v128.store(target + offset, im);
      target += 16;
      table += 16;
      source += 16;
      addend += 16;
    } while (target < end);
  }
}

/** target = table·source */
export function multiply(target: u32, table: u32, source: u32): void {
  if (load<f64>(table - 8) !== 0) Product.all(target, table, source, 0, true, false);
  else Product.all(target, table, source, 0, false, false);
}

/** target = addend + table·source */
export function multiplyAdd(target: u32, table: u32, source: u32, addend: u32): void {
  if (load<f64>(table - 8) !== 0) Product.all(target, table, source, addend, true, true);
  else Product.all(target, table, source, addend, false, true);
}

/** Subnormal flush: a mode that decays slowly would otherwise stay subnormal for ever, and slow every step. */
export function flush(row: u32): void {
  const end = row + 2 * imaginary;
  for (let p = row; p < end; p += 16) {
    const value = v128.load(p);
    v128.store(p, v128.andnot(value, f64x2.lt(f64x2.abs(value), f64x2.splat(1e-290))));
  }
}
