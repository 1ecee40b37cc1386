// The Lorenz system by the classical Runge–Kutta method: one coarse step and 80 fine steps in a slice.
const [SIGMA, RHO, BETA] = [10, 28, 8 / 3];

const rate = ([x, y, z]) => [SIGMA * (y - x), x * (RHO - z) - y, x * y - BETA * z];
const along = (state, direction, length) => state.map((value, j) => value + length * direction[j]);

function rungeKutta(state, duration, steps) {
  const h = duration / steps;
  for (let n = 0; n < steps; n++) {
    const a = rate(state);
    const b = rate(along(state, a, h / 2));
    const c = rate(along(state, b, h / 2));
    const d = rate(along(state, c, h));
    for (let j = 0; j < state.length; j++) state[j] += (h / 6) * (a[j] + 2 * b[j] + 2 * c[j] + d[j]);
  }
  return state;
}

export const fine = (state, from, to) => rungeKutta(state, to - from, 80);
export const coarse = (state, from, to) => rungeKutta(state, to - from, 1);
