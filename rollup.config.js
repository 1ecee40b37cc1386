// One self-contained file for each target, with the kernels as base64 and the worker as a string.
import { readFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild, { minify } from 'rollup-plugin-esbuild';
import { aliasesFor } from './scripts/aliases.js';
import { pageBuilds } from './scripts/rollup-pages.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const isExternal = (id) => id.startsWith('node:') || installed.some((name) => id === name || id.startsWith(`${name}/`));

const pluginsFor = (target) => [
  { name: 'aliases', resolveId: (id) => aliasesFor(target)[id] },
  nodeResolve({ browser: target === 'browser' }),
  commonjs(),
  esbuild({ target: 'es2022' }),
];

const asString = { name: 'as-string', renderChunk: (code) => `export default ${JSON.stringify(code)};` };

const worker = (target) => ({
  input: 'src/executors/worker-entry.ts',
  plugins: pluginsFor(target),
  output: { file: aliasesFor(target)['#worker-source'], format: 'iife', plugins: [minify(), asString] },
});

export default [
  worker('node'),
  worker('browser'),
  ...pageBuilds(pluginsFor),
  {
    input: 'src/index.ts',
    plugins: pluginsFor('node'),
    output: [
      { file: 'build/package/node.js', format: 'es' },
      { file: 'build/package/node.cjs', format: 'cjs' },
    ],
  },
  {
    input: 'src/index.ts',
    plugins: pluginsFor('browser'),
    output: [
      { file: 'build/package/browser.js', format: 'es' },
      { file: 'build/package/parareal.min.js', format: 'iife', name: 'parareal', plugins: [minify()] },
    ],
  },
  {
    input: { cli: 'src/cli/main.ts' },
    external: isExternal,
    plugins: pluginsFor('node'),
    output: { dir: 'build/package', format: 'es', chunkFileNames: 'cli-[name].js' },
  },
  {
    input: 'src/index.ts',
    cache: false,
    plugins: [dts({ compilerOptions: { noCheck: true } })],
    output: [{ file: 'build/package/index.d.ts' }, { file: 'build/package/index.d.cts' }],
  },
];
