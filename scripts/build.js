// Brings a checkout up to date: installs the dependencies if they are missing, and builds if a source has changed.
// With --node it builds only what Node runs, which is quicker.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { digestOf } from './files.js';
import { withLock } from './lock.js';

const SOURCES = ['assembly', 'asconfig.json', 'src', 'playground'];
/** A change to one of these rebuilds every bundle. */
const SETTINGS = ['examples', 'scripts', 'package.json', 'rollup.config.js'];
const STAMP = 'build/stamp';
const nodeOnly = process.argv.includes('--node');
// Standard output is left to `npm start` and `npm pack --json`.
const toStderr = { stdio: ['ignore', 2, 2] };

mkdirSync('build', { recursive: true });
await withLock('build/lock', async () => {
  if (!existsSync('node_modules/rollup'))
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run', toStderr);

  const settings = digestOf(SETTINGS);
  const stamp = settings + digestOf(SOURCES);
  const wanted = nodeOnly ? `${stamp} node` : stamp;
  const built = existsSync(STAMP) && existsSync('build/package') && readFileSync(STAMP, 'utf8');
  if (built === stamp || built === wanted) return;

  rmSync(STAMP, { force: true });
  execFileSync(process.execPath, ['scripts/build-wasm.js'], toStderr);
  const { bundleAll } = await import('./bundle.js');
  await bundleAll(settings, nodeOnly);
  writeFileSync(STAMP, wanted);
});
