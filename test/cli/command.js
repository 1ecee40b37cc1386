import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const CLI = fileURLToPath(new URL('../../build/package/cli.js', import.meta.url));

/** Starts the built command. `ended` resolves to its exit code, signal and output. */
export function start(args, { cwd, input = '' } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd });
  onTestFinished(() => child.kill('SIGKILL'));
  child.stdin.end(input);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...output })));
  return { child, ended };
}

export const parareal = (args, options) => start(args, options).ended;

/** The result of `parareal run … --out -`, which must succeed. */
export async function runToJson(args, options) {
  const { code, stdout, stderr } = await parareal(['run', ...args, '--out', '-'], options);
  if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
