// The playground's site, and the script and style that go inside a written page. No plot enters the library.
import { readdirSync, readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { minify } from 'rollup-plugin-esbuild';
import { aliasesFor } from './aliases.js';

const read = (path) => readFileSync(path, 'utf8');

const styleWith = (sheet) =>
  transformSync(['node_modules/uplot/dist/uPlot.min.css', 'src/plot/plot.css', sheet].map(read).join('\n'), {
    loader: 'css',
    minify: true,
  }).code;

/** The licence of each package that a chunk has code from. */
function licencesOf({ moduleIds }) {
  const names = new Set(moduleIds.flatMap((id) => /.*node_modules[/\\]([^/\\]+)/.exec(id)?.[1] ?? []));
  const licence = (name) => readdirSync(`node_modules/${name}`).find((file) => /^licen[cs]e/i.test(file));
  return [...names].map((name) => `${name}\n\n${read(`node_modules/${name}/${licence(name)}`).trim()}\n`).join('\n\n');
}

const asAssets = {
  name: 'as-assets',
  renderChunk(code, chunk) {
    const assets = { script: `/*\n${licencesOf(chunk)}*/\n${code}`, style: styleWith('src/plot/page.css') };
    return `export default ${JSON.stringify(assets)};`;
  },
};

const siteFiles = {
  name: 'site-files',
  generateBundle(_, bundle) {
    const files = {
      'index.html': read('playground/index.html'),
      'icon.svg': read('playground/icon.svg'),
      'playground.css': styleWith('playground/playground.css'),
      'licences.txt': `parareal\n\n${read('LICENSE')}\n\n${licencesOf(bundle['playground.js'])}`,
    };
    for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: 'asset', fileName, source });
  },
};

const json = { name: 'json', transform: (code, id) => (id.endsWith('.json') ? `export default ${code}` : null) };

/** These come after the browser's worker, which the playground holds, and before the command, which holds the assets. */
export const pageBuilds = (pluginsFor) => [
  {
    input: 'src/plot/page-script.ts',
    plugins: pluginsFor('browser'),
    output: { file: aliasesFor('node')['#page-assets'], format: 'iife', plugins: [minify(), asAssets] },
  },
];
export const later = (pluginsFor) => [
  {
    input: { playground: 'playground/main.ts' },
    plugins: [json, ...pluginsFor('browser')],
    output: { dir: 'build/package/playground', format: 'iife', plugins: [minify(), siteFiles] },
  },
];
