// Parts of the bundled dependencies that nothing here can reach, but that no tree shaking can prove dead.

/** For each package, the functions to replace and their new bodies. */
const BODIES = {
  '@assemblyscript/loader': {
    // We pass a compiled module. In Node, merely naming `Response` loads all of `fetch`.
    isResponse: 'return false;',
    // The kernels are built without `abort`, `trace` and a managed heap, which the rest of these two serve.
    preInstantiate: 'imports.Math = Math; return {};',
    postInstantiate: 'return demangle(instance.exports, extendedExports);',
  },
  valibot: {
    // No schema leaves the package, and no global message is set.
    _standardSchema: 'return schema;',
    getGlobalMessage: '',
    getSchemaMessage: '',
    getSpecificMessage: '',
  },
};

const UNREAD_TEXT = {
  valibot: [
    // Only the global messages and the asynchronous methods read these.
    /^\t\t(reference: [\w$]+|async: false),\n/gm,
    // These fill in the default messages, and every schema of ours has a message of its own.
    /^\t\t(expects: .*|expected|received),\n/gm,
    /^\tconst (expected|received) = other.*\n/gm,
    /(?<=message: `Invalid \$\{label\}).*(?=`,)/g,
    /, \{ received: .* \}(?=\);)/g,
  ],
};

export const trimDependencies = {
  name: 'trim-dependencies',
  transform(code, id) {
    const name = Object.keys(BODIES).find((one) => id.replaceAll('\\', '/').includes(`/node_modules/${one}/`));
    if (!name) return null;
    const bodies = BODIES[name];
    const functions = this.parse(code).body.filter((node) => Object.hasOwn(bodies, node.id?.name));
    if (functions.length !== Object.keys(bodies).length) this.error(`${name} has changed: review what is trimmed.`);
    const trimmed = functions.reduceRight(
      (text, { id, body }) => `${text.slice(0, body.start)}{ ${bodies[id.name]} }${text.slice(body.end)}`,
      code,
    );
    return (UNREAD_TEXT[name] ?? []).reduce((text, pattern) => text.replace(pattern, ''), trimmed);
  },
};
