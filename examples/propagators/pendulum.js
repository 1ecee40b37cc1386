// A pendulum, with the state [angle, momentum], and a projection that keeps its energy in every iterate.
export const energy = ([angle, momentum]) => momentum ** 2 / 2 - Math.cos(angle);

/** Velocity Verlet. */
function swing([angle, momentum], duration, steps) {
  const h = duration / steps;
  for (let n = 0; n < steps; n++) {
    momentum -= (h / 2) * Math.sin(angle);
    angle += h * momentum;
    momentum -= (h / 2) * Math.sin(angle);
  }
  return [angle, momentum];
}

export const fine = (state, from, to) => swing(state, to - from, 20_000);
export const coarse = (state, from, to) => swing(state, to - from, 8);

/**
 * Moves along the energy's gradient, by Newton's method. The target is the energy of the current state plus what the
 * fine solve gained or lost, so that the sequential run, with its tiny drift, is left exactly as it is.
 */
export function project(state, { fine, previous, current }) {
  const target = energy(current) + energy(fine) - energy(previous);
  for (let turn = 0; turn < 6; turn++) {
    const gradient = [Math.sin(state[0]), state[1]];
    const length = (target - energy(state)) / (gradient[0] ** 2 + gradient[1] ** 2) || 0;
    state[0] += length * gradient[0];
    state[1] += length * gradient[1];
  }
  return state;
}
