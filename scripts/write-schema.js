// Writes spec.schema.json. Run it after a change to src/spec/schema.ts.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

// Node 20 cannot import TypeScript.
const { outputFiles } = buildSync({
  entryPoints: [`${root}scripts/json-schema.js`],
  bundle: true,
  format: 'esm',
  write: false,
});
const { jsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

writeFileSync(`${root}spec.schema.json`, JSON.stringify(jsonSchema(), null, 2));
execFileSync('npx', ['biome', 'format', '--write', 'spec.schema.json'], { cwd: root, stdio: 'inherit' });
