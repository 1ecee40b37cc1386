// Propagators for x'' = −x. A third value of 1 makes the fine one throw from t = 1 on, and 2 makes it overflow.
function march(state, from, to, steps) {
  const step = (to - from) / steps;
  for (let n = 0; n < steps; n++) {
    state[1] -= step * state[0];
    state[0] += step * state[1];
  }
  return state;
}

export function fine(state, from, to) {
  if (from >= 1 && state[2] === 1) throw new Error('the spring broke');
  if (from >= 1 && state[2] === 2) return state.fill(Number.NaN);
  return march(state, from, to, 1000);
}

export const coarse = (state, from, to) => march(state, from, to, 5);
