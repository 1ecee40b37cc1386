import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe } from 'vitest';

/** The program that the environment variable `setting` names, or else the first of `names` on PATH. */
export function findProgram(setting, names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return process.env[setting] || names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Whether to skip the tests that need a missing program. Under CI they fail instead. */
export function skipsWithout(path, name, setting) {
  if (path) return false;
  const notice = `${name} was not found: put it on PATH, or set ${setting}.`;
  if (process.env.CI) throw new Error(notice);
  process.stderr.write(`${notice} Its tests are skipped.\n`);
  return true;
}

const executablePath = findProgram('CHROMIUM_PATH', ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']);

export const launchChromium = (args = []) =>
  chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...args] });

/** A suite with one Chromium for all its tests. `define` gets a function that gives Playwright's `Browser` in a test. */
export function describeInChromium(name, define) {
  describe.skipIf(skipsWithout(executablePath, 'Chromium', 'CHROMIUM_PATH'))(name, () => {
    let browser;
    beforeAll(async () => {
      browser = await launchChromium();
    }, 60_000);
    afterAll(() => browser?.close(), 60_000);
    define(() => browser);
  });
}
