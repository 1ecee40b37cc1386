// Other people's reference solutions, which are not part of the project. PARAREAL_PUBLIC_DATA names their folder.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { solve } from '../../src/index.ts';
import { largestGap } from '../support.js';

const folder = process.env.PARAREAL_PUBLIC_DATA ?? '../shared/public-data';

if (existsSync(folder)) {
  test.each(readdirSync(folder).filter((file) => file.endsWith('.json')))(
    '%s agrees, from its spec alone',
    async (file) => {
      const { spec, x, t, allowedDifference, ...fields } = JSON.parse(readFileSync(join(folder, file), 'utf8'));
      const solution = await solve(spec);
      expect(solution.report.warnings).toEqual([]);
      for (const name of fields.u ? ['u'] : ['re', 'im']) {
        const ours = t.flatMap((time) => x.map((place) => solution.at(place, time, name)));
        expect(largestGap(ours, fields[name].flat())).toBeLessThanOrEqual(allowedDifference);
      }
    },
  );
} else {
  console.warn(`Skipping the published reference solutions: there is no ${folder}.`);
  test.skip('published reference solutions', () => {});
}
