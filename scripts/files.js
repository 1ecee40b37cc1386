import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The files at or under `path`, in order. */
export function filesIn(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

/** A digest of the files under `paths`. One that changed after the time `readAt` gives a digest that matches nothing. */
export function digestOf(paths, readAt = Infinity) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn))
    hash.update(file).update(statSync(file).mtimeMs > readAt ? 'changed' : readFileSync(file));
  return hash.digest('hex');
}
