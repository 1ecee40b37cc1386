// Brings a checkout up to date: installs the dependencies if they are missing, and builds if a source has changed.
import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const INPUTS = [
  'assembly',
  'src',
  'playground',
  'examples',
  'scripts',
  'asconfig.json',
  'package.json',
  'rollup.config.js',
];
const STAMP = 'build/stamp';
// Standard output is left to `npm start` and `npm pack --json`.
const toStderr = { stdio: ['ignore', 2, 2] };

const filesIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesIn(join(path, name)))
    : [path];

if (!existsSync('node_modules/rollup'))
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run', toStderr);

const hash = createHash('sha256');
for (const file of INPUTS.filter(existsSync).flatMap(filesIn)) hash.update(file).update(readFileSync(file));
const stamp = hash.digest('hex');

if (!existsSync(STAMP) || !existsSync('build/package') || readFileSync(STAMP, 'utf8') !== stamp) {
  execFileSync(process.execPath, ['scripts/build-wasm.js'], toStderr);
  execFileSync(process.execPath, ['node_modules/rollup/dist/bin/rollup', '--config', '--silent'], toStderr);
  writeFileSync(STAMP, stamp);
}
