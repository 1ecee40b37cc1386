import { expect, test } from 'vitest';
import { EXAMPLES } from '../../playground/examples.ts';
import { LinkError, readLink, writeLink } from '../../playground/link.ts';
import { methodOf, settingsFor } from '../../playground/methods.ts';
import { specOf, textsOf } from '../../playground/spec-text.ts';
import { describeInChromium } from '../browser/chromium.js';
import { ENDLESS, HEAT, linkTo, openPage, outcome, servePlayground } from './site.js';

/** Links like this are out in the world. It must always open. */
const VERSION_1 =
  '#v=1&example=heat&spec=%7B%22equation%22%3A%22u_t+%2B+u_x+%3D+nu*u_xx%22%2C%22parameters%22%3A%7B%22nu%22%3A0.05%7D%2C%22initial%22%3A%22sin%28x%29%22%2C%22endTime%22%3A%222*pi%22%2C%22parareal%22%3A%7B%22slices%22%3A20%2C%22compare%22%3Atrue%7D%7D';

test('a link of version 1 is read, and written the same way', () => {
  const link = readLink(VERSION_1);
  expect(link).toEqual({
    example: 'heat',
    spec: {
      equation: 'u_t + u_x = nu*u_xx',
      parameters: { nu: 0.05 },
      initial: 'sin(x)',
      endTime: '2*pi',
      parareal: { slices: 20, compare: true },
    },
  });
  expect(writeLink(link)).toBe(VERSION_1);
});

test.each([
  ['cut short', VERSION_1.slice(0, -9)],
  ['of a later version', VERSION_1.replace('v=1', 'v=2')],
  ['without an object', '#v=1&spec=null'],
  ['nested without end', `#v=1&spec={"initial":${'['.repeat(9000)}${']'.repeat(9000)}}`],
  ['too long', linkTo({ equation: 'u'.repeat(40_000) })],
])('a link that is %s is refused', (_, fragment) => {
  expect(() => readLink(fragment)).toThrow(LinkError);
});

test('every example, by every method, survives the form and is recognised by the switch', () => {
  for (const { spec: problem, study } of EXAMPLES) {
    for (const method of ['plain', 'paper', 'default']) {
      const spec = { ...problem, parareal: settingsFor(method, problem, study) };
      expect(methodOf(spec)).toBe(method);
      expect(textsOf(specOf(textsOf(spec)))).toEqual(textsOf(spec));
      expect(Object.keys(specOf(textsOf(spec))).sort()).toEqual(Object.keys(spec).sort());
    }
  }
});

describeInChromium('a link to the playground', (browser) => {
  const site = servePlayground();
  const open = (fragment) => openPage(browser(), site.url + fragment);

  test('brings back the run that made it', async () => {
    const page = await open(VERSION_1);
    expect(await outcome(page)).toMatch(/^Converged/);
    await page.fill('#initial', 'cos(2*x) + 1');
    await page.getByRole('radio', { name: 'Plain' }).check();
    await outcome(page);
    const other = await open(new URL(page.url()).hash);
    expect(await outcome(other)).toBe(await outcome(page));
    expect(await other.inputValue('#initial')).toBe('cos(2*x) + 1');
    expect(await other.getByRole('radio', { name: 'Plain' }).isChecked()).toBe(true);
    expect(await other.textContent('#code')).toBe(await page.textContent('#code'));
  });

  test('keeps markup as text', async () => {
    const markup = '</textarea><b id="planted">bold</b>';
    const page = await open('');
    const specs = [{ equation: markup }, { initial: markup }, { parameters: { [markup]: 1 } }, { [markup]: 1 }];
    for (const [index, spec] of specs.entries()) {
      await page.goto(site.url + linkTo({ ...HEAT, endTime: 100 + index, ...spec }));
      await page.waitForFunction((end) => document.getElementById('endTime').value === end, String(100 + index));
      expect(await outcome(page)).toMatch(/^(Not run|The run failed)/);
      expect(await page.locator('#planted, b').count()).toBe(0);
      expect(await page.textContent('#code')).toContain('</textarea><b');
    }
  });

  test.each([
    ['262,144 modes', { modes: 262_144 }],
    ['1,000,000 snapshots', { snapshots: 1e6 }],
    ['100,000 slices', { parareal: { slices: 1e5 } }],
    ['modes', { initial: 'sin(3000*x)', endTime: 1e-8, snapshots: 2000 }],
  ])('waits for a click before a run with too many: %s', async (reason, spec) => {
    const page = await open(linkTo({ ...HEAT, ...spec }));
    expect(await outcome(page)).toMatch(new RegExp(`^This link asks for a large run.* ${reason}`));
    expect(await page.isVisible('#run-anyway')).toBe(true);
  });

  test('is stopped at a time limit, which a click lifts', async () => {
    const page = await open(linkTo(HEAT));
    await outcome(page);
    await page.clock.install();
    await page.goto(site.url + linkTo(ENDLESS));
    await page.locator('#cancel').waitFor();
    await page.clock.fastForward(15_000);
    expect(await outcome(page)).toContain('stopped after 15 seconds');
    await page.click('#run-anyway');
    await page.clock.fastForward(60_000);
    await page.getByText('Stepping through time').waitFor();
    await page.keyboard.press('Escape');
    expect(await outcome(page)).toBe('Cancelled.');
  });

  test('says when it is damaged', async () => {
    expect(await outcome(await open(VERSION_1.slice(0, -9)))).toMatch(/^This link cannot be read\. It is damaged/);
  });
});
