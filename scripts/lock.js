import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

function isAbandoned(path) {
  try {
    process.kill(Number(readFileSync(path, 'utf8')), 0);
    return false;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}

/** A link appears with its content in place, so a lock is never seen without its owner's id. */
function tryToTake(path) {
  const claim = `${path}.${process.pid}`;
  writeFileSync(claim, String(process.pid));
  try {
    linkSync(claim, path);
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    return false;
  } finally {
    rmSync(claim);
  }
}

/** Runs `body` while no other process holds the lock file at `path`. */
export async function withLock(path, body) {
  for (let tries = 0; !tryToTake(path); tries++) {
    if (tries === 10) console.error(`Waiting for another build, which holds ${path}`);
    if (isAbandoned(path)) rmSync(path, { force: true });
    else await sleep(100 + 100 * Math.random());
  }
  try {
    return await body();
  } finally {
    rmSync(path, { force: true });
  }
}
