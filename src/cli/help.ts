import { exampleNames } from './package-files.ts';

/** The end of a command's help: sample command lines, and the names for `--example`. */
export function examplesHelp(commands: string[]): string {
  const names = exampleNames()
    .join(', ')
    .replace(/(.{1,77})(?: |$)/g, '  $1\n');
  return `\nExamples:\n${commands.map((command) => `  ${command}\n`).join('')}\nNames for --example:\n${names.trimEnd()}`;
}
