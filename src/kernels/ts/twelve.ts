export const SIN_THIRD = 0.8660254037844386;

/** Without twiddles, on the values at `p0`.. and their imaginary parts `im` further on. */
function three(m: Float64Array, p0: number, p1: number, p2: number, im: number): void {
  const sumRe = m[p1] + m[p2];
  const sumIm = m[p1 + im] + m[p2 + im];
  const oddRe = (m[p1] - m[p2]) * SIN_THIRD;
  const oddIm = (m[p1 + im] - m[p2 + im]) * SIN_THIRD;
  const evenRe = m[p0] - 0.5 * sumRe;
  const evenIm = m[p0 + im] - 0.5 * sumIm;
  m[p0] += sumRe;
  m[p0 + im] += sumIm;
  m[p1] = evenRe - oddIm;
  m[p1 + im] = evenIm + oddRe;
  m[p2] = evenRe + oddIm;
  m[p2 + im] = evenIm - oddRe;
}

function four(m: Float64Array, p0: number, p1: number, p2: number, p3: number, im: number): void {
  const aRe = m[p0] + m[p2];
  const aIm = m[p0 + im] + m[p2 + im];
  const bRe = m[p0] - m[p2];
  const bIm = m[p0 + im] - m[p2 + im];
  const cRe = m[p1] + m[p3];
  const cIm = m[p1 + im] + m[p3 + im];
  const dRe = m[p1] - m[p3];
  const dIm = m[p1 + im] - m[p3 + im];
  m[p0] = aRe + cRe;
  m[p0 + im] = aIm + cIm;
  m[p1] = bRe - dIm;
  m[p1 + im] = bIm + dRe;
  m[p2] = aRe - cRe;
  m[p2 + im] = aIm - cIm;
  m[p3] = bRe + dIm;
  m[p3 + im] = bIm - dRe;
}

/** The prime-factor butterfly of `assembly/twelve.ts`. It is always innermost. */
export function radix12(
  m: Float64Array,
  start: number,
  end: number,
  _gap: number,
  _twiddles: number,
  back: boolean,
): void {
  const im = back ? -2 : 2;
  for (let block = back ? start + 2 : start; block < end; block += 48) {
    for (let p = block; p < block + 2; p++) {
      for (let n = 0; back && n < 48; n += 12)
        three(m, p + n, p + (n < 32 ? n + 16 : n - 32), p + (n < 16 ? n + 32 : n - 16), im);
      for (let n = 0; n < 48; n += 16)
        four(m, p + n, p + n + 12, p + (n < 24 ? n + 24 : n - 24), p + (n < 12 ? n + 36 : n - 12), im);
      for (let n = 0; !back && n < 48; n += 12)
        three(m, p + n, p + (n < 32 ? n + 16 : n - 32), p + (n < 16 ? n + 32 : n - 16), im);
    }
  }
}
