// Each bundler with no configuration. It turns `src/index.js` into a page in a folder, and gives what it warned of.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { rollup } from 'rollup';
import { minify } from 'terser';
import { tool } from '../package/consumer.js';
import { pageWith } from './site.js';

const PAGE = pageWith('<script type="module" src="./main.js"></script>');

export function writeApp(project, app, source) {
  project.write({
    [`${app}/src/index.js`]: source,
    [`${app}/index.html`]: pageWith('<script type="module" src="/src/index.js"></script>'),
    [`${app}/dist/index.html`]: PAGE,
  });
}

export async function esbuild(project, app, flags = []) {
  const args = ['src/index.js', '--bundle', '--minify', '--outfile=dist/main.js', '--log-level=warning', ...flags];
  return (await project.run(tool('esbuild'), args, app)).stderr;
}

export const BUNDLERS = {
  esbuild,
  vite: async (project, app) => (await project.run(tool('vite'), ['build'], app)).stderr,
  async webpack(project, app) {
    const { stdout, stderr } = await project.run(
      tool('webpack'),
      ['--mode=production', '--stats=errors-warnings'],
      app,
    );
    return stdout.replace('webpack compiled successfully\n', '') + stderr;
  },
  // Rollup by itself neither looks in node_modules nor minifies.
  async rollup(project, app) {
    let warnings = '';
    const onwarn = (warning) => {
      warnings += warning.message;
    };
    const bundle = await rollup({ input: join(project.folder, app, 'src/index.js'), plugins: [nodeResolve()], onwarn });
    const { output } = await bundle.generate({ format: 'es' });
    project.write({ [`${app}/dist/main.js`]: (await minify(output[0].code, { module: true })).code });
    return warnings;
  },
};

/** The gzipped bytes of every file that a build wrote, but for the page. */
export function gzippedSize(project, app) {
  return readdirSync(join(project.folder, app, 'dist'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== 'index.html')
    .reduce((sum, entry) => sum + gzipSync(readFileSync(join(entry.parentPath, entry.name))).length, 0);
}
