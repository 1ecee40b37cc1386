// Problems whose solutions are known in closed form, one or more for each kind of term. A solution gives a number, or [re, im].
const { sin, cos, exp, sqrt, atan, cosh, PI } = Math;
const sech = (x) => 1 / cosh(x);
const turned = (size, phase) => [size * cos(phase), size * sin(phase)];

/** Burgers from sin x by the Cole–Hopf transform: a mean of (x − y)/t over the line, by the trapezoidal rule. */
export const coleHopf = (viscosity) => (x, t) => {
  if (t === 0) return sin(x);
  const spacing = sqrt(viscosity * Math.min(t, 1)) / 4;
  const reach = Math.ceil((t + 14 * sqrt(viscosity * t)) / spacing);
  const exponents = Array.from({ length: 2 * reach + 1 }, (_, j) => {
    const y = x + (j - reach) * spacing;
    return (cos(y) - (x - y) ** 2 / (2 * t)) / (2 * viscosity);
  });
  const top = Math.max(...exponents);
  let [sum, weights] = [0, 0];
  exponents.forEach((exponent, j) => {
    weights += exp(exponent - top);
    sum += exp(exponent - top) * sin(x + (j - reach) * spacing);
  });
  return sum / weights;
};

const bump = (x) => exp(sin(x));

export const closedForms = [
  {
    name: 'Advection and diffusion',
    spec: { equation: 'u_t + u_x = 0.1*u_xx', domain: [-20, 20], initial: 'exp(-x^2)', endTime: 3 },
    solution: (x, t) => exp(-((x - t) ** 2) / (1 + 0.4 * t)) / sqrt(1 + 0.4 * t),
  },
  {
    name: "Wave (d'Alembert)",
    spec: { equation: 'u_tt = 4*u_xx', initial: { u: 'exp(sin(x))', u_t: 'cos(3*x)' }, endTime: 5 },
    solution: (x, t) => (bump(x - 2 * t) + bump(x + 2 * t)) / 2 + (sin(3 * (x + 2 * t)) - sin(3 * (x - 2 * t))) / 12,
  },
  {
    name: 'Damped wave, one mode critically',
    spec: { equation: 'u_tt + 2*u_t = u_xx', initial: 'cos(x) + sin(3*x)', endTime: 2 },
    solution: (x, t) => exp(-t) * ((1 + t) * cos(x) + (cos(sqrt(8) * t) + sin(sqrt(8) * t) / sqrt(8)) * sin(3 * x)),
  },
  {
    name: 'Burgers shock (Cole–Hopf)',
    spec: { equation: 'u_t + u*u_x = 0.02*u_xx', initial: 'sin(x)', endTime: 2 },
    solution: coleHopf(0.02),
  },
  {
    name: 'KdV soliton',
    spec: { equation: 'u_t + 6*u*u_x + u_xxx = 0', domain: [-20, 24], initial: '2*sech(x)^2', endTime: 1 },
    solution: (x, t) => 2 * sech(x - 4 * t) ** 2,
  },
  {
    name: 'Modified KdV soliton',
    spec: { equation: 'u_t + 6*u^2*u_x + u_xxx = 0', domain: [-32, 34], initial: 'sech(x)', endTime: 2 },
    solution: (x, t) => sech(x - t),
  },
  {
    name: 'BBM solitary wave',
    spec: { equation: 'u_t - u_xxt + u_x + u*u_x = 0', domain: [-70, 74], initial: 'sech(x/4)^2', endTime: 3 },
    solution: (x, t) => sech((x - (4 * t) / 3) / 4) ** 2,
  },
  {
    name: 'Nonlinear Schrödinger soliton',
    spec: { equation: 'i*u_t + u_xx/2 + abs(u)^2*u = 0', domain: [-32, 34], initial: 'sech(x)*exp(i*x)', endTime: 2 },
    solution: (x, t) => turned(sech(x - t), x),
  },
  {
    name: 'Ginzburg–Landau plane wave',
    spec: { equation: 'u_t = 2*u + (1 + i)*u_xx - (1 + 0.5*i)*u^2*conj(u)', initial: '0.1*exp(i*x)', endTime: 3 },
    solution(x, t) {
      const growth = 1 + 0.01 * (exp(2 * t) - 1);
      return turned((0.1 * exp(t)) / sqrt(growth), x - t - Math.log(growth) / 4);
    },
  },
  {
    name: 'Sine-Gordon breather',
    spec: {
      equation: 'u_tt = u_xx - sin(u)',
      domain: [-40, 40],
      initial: { u: '0', u_t: '3.2*sech(0.8*x)' },
      endTime: 8,
    },
    solution: (x, t) => 4 * atan((4 / 3) * sin(0.6 * t) * sech(0.8 * x)),
  },
  {
    name: 'Cubic Klein–Gordon soliton',
    spec: {
      equation: 'u_tt = u_xx - u + 2*u^3',
      domain: [-26, 26],
      initial: { u: 'sech(1.25*x)', u_t: '0.75*sech(1.25*x)*tanh(1.25*x)' },
      endTime: 1.5,
    },
    solution: (x, t) => sech(1.25 * (x - 0.6 * t)),
  },
  {
    name: 'Logistic growth, from a varying start',
    spec: { equation: 'u_t + u_x = u*(1 - u)', initial: '0.3 + 0.25*sin(x)', endTime: 3 },
    solution: (x, t) => 1 / (1 + (1 / (0.3 + 0.25 * sin(x - t)) - 1) * exp(-t)),
  },
  {
    name: 'KPZ, with u_x²',
    spec: { equation: 'u_t = u_xx + u_x^2', initial: 'log(1.2 + cos(x))', endTime: 1 },
    solution: (x, t) => Math.log(1.2 + exp(-t) * cos(x)),
  },
  {
    name: 'Cahn–Hilliard, manufactured',
    spec: {
      equation: 'u_t = (u^3 - u)_xx - 0.1*u_xxxx - (sin(t) + 0.9*cos(t))*sin(x) + 0.75*cos(t)^3*(sin(x) - 3*sin(3*x))',
      initial: 'sin(x)',
      endTime: 1,
    },
    solution: (x, t) => cos(t) * sin(x),
  },
  {
    name: 'Variable diffusion, manufactured',
    spec: { equation: 'u_t = ((2 + sin(x))*u_x)_x + exp(-t)*(sin(x) - cos(2*x))', initial: 'sin(x)', endTime: 1 },
    solution: (x, t) => exp(-t) * sin(x),
  },
  {
    name: 'Layered wave, manufactured',
    spec: { equation: 'u_tt = ((2 + sin(x))*u_x)_x + cos(t)*(sin(x) - cos(2*x))', initial: 'sin(x)', endTime: 4 },
    solution: (x, t) => cos(t) * sin(x),
  },
  {
    name: 'A speed that varies in time, from t = 100',
    spec: { equation: 'u_t + cos(t)*u_x = 0', initial: 'exp(sin(x))', startTime: 100, endTime: 103 },
    solution: (x, t) => bump(x - sin(t) + sin(100)),
  },
  {
    name: 'A speed that varies in space',
    spec: { equation: 'u_t + sin(x)*u_x = 0', initial: 'cos(x)', endTime: 1.5 },
    solution: (x, t) => cos(2 * atan(exp(-t) * Math.tan(x / 2))),
  },
  {
    name: 'Nonlinear damping, with u_t²',
    spec: { equation: 'u_tt + u_t^2 = u_xx + u_x^2', initial: 'log(2 + sin(x))', endTime: PI },
    solution: (x, t) => Math.log(2 + sin(x) * cos(t)),
  },
];

/** The largest error over the snapshots, on about 100 of the grid's points, relative to the largest value. */
export function trueError(solution, exact) {
  const imaginary = solution.field('im');
  const stride = Math.ceil(solution.x.length / 100);
  let [error, peak] = [0, 0];
  solution.t.forEach((t, n) => {
    for (let j = n % stride; j < solution.x.length; j += stride) {
      const [re, im = 0] = [exact(solution.x[j], t)].flat();
      error = Math.max(error, Math.hypot(solution.u[n][j] - re, imaginary[n][j] - im));
      peak = Math.max(peak, Math.hypot(re, im));
    }
  });
  return error / peak;
}
