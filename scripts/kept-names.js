// Which property names the browser's bundle must keep. It shortens all others.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

const isDictionary = ({ parent }) =>
  (ts.isCallExpression(parent) && /^Object\.(keys|entries)$/.test(parent.expression.getText())) ||
  /^(Partial<)?Record</.test(parent.type?.getText() ?? '');

/** The strings of a source, which may be used as keys, and the keys of its dictionaries, which may be used as strings. */
function namesUsedAsText(path) {
  const names = [];
  const visit = (node) => {
    if (ts.isStringLiteralLike(node)) names.push(node.text);
    if (ts.isObjectLiteralExpression(node) && isDictionary(node))
      names.push(...node.properties.map(({ name }) => name?.text));
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));
  return names;
}

function namesInKernels() {
  const kernels = new WebAssembly.Module(readFileSync('build/wasm/shared.wasm'));
  const links = [...WebAssembly.Module.imports(kernels), ...WebAssembly.Module.exports(kernels)];
  return links.flatMap(({ module, name }) => [module, name]);
}

/** The sources are checked against these declarations. Terser's own list lacks some, such as a memory's `maximum`. */
function namesOfPlatform() {
  const folder = 'node_modules/typescript/lib';
  const files = readdirSync(folder).filter((name) => /^lib\.(es|dom).*\.d\.ts$/.test(name));
  const member = /^\s*(?:readonly |function |var |[gs]et )?(\w+)\??[:(<]/gm;
  return files.flatMap((name) =>
    Array.from(readFileSync(`${folder}/${name}`, 'utf8').matchAll(member), (hit) => hit[1]),
  );
}

/** `typesFile` declares the public types, and with them all that passes to an executor. */
export function namesToKeep(sources, typesFile) {
  const types = readFileSync(typesFile, 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');
  return [types.match(/[\w$]+/g), sources.flatMap(namesUsedAsText), namesInKernels(), namesOfPlatform()].flat();
}
