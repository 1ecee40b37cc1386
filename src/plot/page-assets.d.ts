/** `page-script.ts` and the style sheets, bundled by scripts/rollup-pages.js. */
declare module '#page-assets' {
  const assets: { script: string; style: string };
  export default assets;
}
