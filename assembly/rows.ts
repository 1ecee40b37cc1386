// Mode-by-mode arithmetic. A table is laid out as a row, is zero past mode N, and is preceded by a flag that says
// whether it has imaginary parts.
import { Pair } from './pair';
import { imaginary, rowBytes } from './workspace';

/** Paired vectors: loops over modes take two vectors at a time, the second at a constant offset, to save on addresses. */
export class Row {
  @inline static load(at: u32, second: bool): v128 {
    return second ? v128.load(at, 16) : v128.load(at);
  }

  @inline static store(at: u32, value: v128, second: bool): void {
    if (second) v128.store(at, value, 16);
    else v128.store(at, value);
  }
}

class Product {
  @inline static one(
    target: u32,
    table: u32,
    source: u32,
    addend: u32,
    offset: u32,
    complex: bool,
    adding: bool,
    second: bool,
  ): void {
    const sourceRe = Row.load(source, second);
    const sourceIm = Row.load(source + offset, second);
    const tableRe = Row.load(table, second);
    let re = f64x2.mul(sourceRe, tableRe);
    let im = f64x2.mul(sourceIm, tableRe);
    if (complex) {
      const tableIm = Row.load(table + offset, second);
      re = Pair.turnRe(sourceRe, sourceIm, tableRe, tableIm);
      im = Pair.turnIm(sourceRe, sourceIm, tableRe, tableIm);
    }
    if (adding) {
      re = f64x2.add(re, Row.load(addend, second));
      im = f64x2.add(im, Row.load(addend + offset, second));
    }
    Row.store(target, re, second);
    Row.store(target + offset, im, second);
  }

  @inline static all(target: u32, table: u32, source: u32, addend: u32, complex: bool, adding: bool): void {
    const offset = imaginary;
    const end = target + rowBytes;
    do {
      Product.one(target, table, source, addend, offset, complex, adding, false);
      Product.one(target, table, source, addend, offset, complex, adding, true);
      target += 32;
      table += 32;
      source += 32;
      addend += 32;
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
