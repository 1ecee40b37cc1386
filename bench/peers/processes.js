// The peers that run as processes of their own. Each stays alive between samples, and times itself.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';

const succeeds = (command, ...options) => spawnSync(command, options, { stdio: 'ignore' }).status === 0;

mkdirSync('build/bench', { recursive: true });
const compiled = succeeds(
  'cc',
  '-O3',
  '-march=native',
  'bench/peers/burgers.c',
  '-o',
  'build/bench/burgers',
  '-lfftw3',
  '-lm',
);
const python = ['/usr/bin/python3', 'python3'].find((command) => succeeds(command, '-c', 'import numpy'));
if (!compiled) console.log('Skipping C with FFTW. To get it: apt-get install gcc libfftw3-dev');
if (!python) console.log('Skipping numpy. To get it: apt-get install python3-numpy');

async function start(name, command, options) {
  const child = spawn(command, options.map(String), { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => JSON.parse((await lines.next()).value);
  const { points } = await answer();
  const run = (steps) => {
    child.stdin.write(`${steps}\n`);
    return answer();
  };
  return { name, points, run, stop: () => child.stdin.end() };
}

/** Each takes the modes, the viscosity and the step, and gives nothing if the peer is not installed. */
export const fftwContestant = (...settings) =>
  compiled ? start('C with FFTW', 'build/bench/burgers', settings) : undefined;
export const numpyContestant = (...settings) =>
  python && start('numpy', python, ['bench/peers/burgers.py', ...settings]);
