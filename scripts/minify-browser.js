import { transform } from 'esbuild';
import { minify } from 'terser';
import { namesToKeep } from './kept-names.js';

/** Minifies the browser's one chunk, and adds it as CommonJS and as a classic script. */
export const minifyBrowser = (typesFile) => ({
  name: 'minify-browser',
  buildStart() {
    this.addWatchFile(typesFile);
  },
  async generateBundle(_options, bundle) {
    const chunk = Object.values(bundle).find(({ isEntry }) => isEntry);
    const sources = [...this.getModuleIds()].filter((id) => id.endsWith('.ts'));
    const { code } = await minify(chunk.code, {
      module: true,
      ecma: 2020,
      // An inlined function gzips worse, and could become a closure in a hot loop.
      compress: { inline: 1, reduce_funcs: false },
      // Names of one or two letters may be those of a formula's variables.
      mangle: {
        keep_classnames: /Error$/,
        properties: { regex: /.../, keep_quoted: true, reserved: namesToKeep(sources, typesFile) },
      },
      format: { ascii_only: true, comments: /@vite-ignore|webpackIgnore/ },
    });
    chunk.code = code;
    const others = {
      'browser.cjs': { format: 'cjs' },
      'parareal.min.js': { format: 'iife', globalName: 'parareal', minifyWhitespace: true },
    };
    for (const [fileName, options] of Object.entries(others))
      this.emitFile({ type: 'asset', fileName, source: (await transform(code, options)).code });
  },
});
