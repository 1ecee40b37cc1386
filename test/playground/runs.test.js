import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeInChromium } from '../browser/chromium.js';
import { coloursIn, ENDLESS, HEAT, linkTo, openPage, outcome, servePlayground } from './site.js';

describeInChromium('the playground', (browser) => {
  const site = servePlayground();
  const open = (spec, options) => openPage(browser(), site.url + (spec ? linkTo(spec) : ''), options);
  const choose = async (page, method) => {
    await page.getByRole('radio', { name: method }).check();
    return outcome(page);
  };

  test('shows a result on load, which sharpens from iteration to iteration', async () => {
    const page = await open(undefined, { reducedMotion: 'no-preference' });
    await page.getByText(/^Iteration [1-9]$/).waitFor();
    expect(await outcome(page)).toMatch(/^Converged in \d\d iterations\. The error went from 0\.\d/);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(await coloursIn(page, '#picture')).toBeGreaterThan(100);
    expect(await page.innerText('#cost')).toContain('On two cores it does not beat the sequential run');
  });

  test('on the Ricker pulse, plain blows up and the other two do not', async () => {
    const page = await open();
    await page.selectOption('#example', 'wave-ricker');
    expect(await outcome(page)).toMatch(/^It blew up\. In 20 iterations the error grew/);
    expect(await page.innerText('#picture')).toContain('Off the colour scale');
    expect(await choose(page, 'The paper’s')).toMatch(/^Stable\..* to [\d.]+×10⁻⁴/);
    expect(await choose(page, 'Our default')).toMatch(/^Converged/);
  }, 120_000);

  test('on the shock, plain overflows and the other two converge', async () => {
    const page = await open(HEAT);
    await page.selectOption('#example', 'burgers-shock');
    expect(await outcome(page)).toMatch(/^It blew up\. Iteration 3 overflowed at t = 1\.\d/);
    expect(await page.innerText('#picture .title')).toBe('Iteration 3');
    expect(await choose(page, 'The paper’s')).toMatch(/^Converged/);
    expect(await choose(page, 'Our default')).toMatch(/^Converged/);
  }, 120_000);

  test('runs an equation typed over an example, and puts each mistake beside its field', async () => {
    const page = await open();
    await page.selectOption('#example', 'wave-ricker');
    const type = async (id, text) => {
      await page.fill(`#${id}`, text);
      await page.press(`#${id}`, 'Enter');
      return outcome(page);
    };
    expect(await type('equation', 'u_t = cc*u_xx')).toMatch(/^Not run/);
    expect(await page.innerText('#equation + .error mark')).toBe('cc');
    expect(await page.getAttribute('#equation', 'aria-invalid')).toBe('true');
    expect(await type('equation', 'u_t = c*u_xx')).toMatch(/^u is 0 everywhere/);
    const mistakes = {
      initial: ['sin(x', 'sin(x)'],
      parameters: ['c 1', 'c = 1'],
      domain: ['1', ''],
      endTime: ['', '1'],
    };
    for (const [id, [wrong, right]] of Object.entries(mistakes)) {
      await type(id, wrong);
      expect(await page.locator(`#${id}:focus + .error`).count(), id).toBe(1);
      await page.fill(`#${id}`, right);
    }
    expect(await type('endTime', '1')).toMatch(/^Converged/);
    expect(await page.locator('.error').count()).toBe(0);
  });

  test('shows progress, cancels, and runs again', async () => {
    const page = await open(ENDLESS);
    await page.getByText('Stepping through time').waitFor();
    await page.click('#cancel');
    expect(await outcome(page)).toBe('Cancelled.');
    await page.selectOption('#example', 'heat');
    expect(await outcome(page)).toMatch(/^Converged/);
  });

  test('downloads the data, and copies code that repeats the run', async () => {
    const page = await open(HEAT, { permissions: ['clipboard-read', 'clipboard-write'] });
    await outcome(page);
    const download = async (name) => {
      const [file] = await Promise.all([page.waitForEvent('download'), page.getByLabel(`Download ${name}`).click()]);
      return readFileSync(await file.path(), 'utf8');
    };
    const { x, u } = JSON.parse(await download('JSON'));
    for (const [j, value] of u[10].entries()) expect(value).toBeCloseTo(Math.sin(x[j]) / Math.E, 6);
    expect(await download('CSV')).toMatch(/^t,x,u\n/);
    expect(await download('NumPy')).toMatch(/^PK/);

    await page.click('#copy-code');
    await page.getByText('Code copied.').waitFor();
    const code = await page.evaluate(() => navigator.clipboard.readText());
    expect(new Function(`return ${/solve\((\{.*\})\);/s.exec(code)[1]}`)()).toEqual(HEAT);
  });

  test('starts from a dropped file, and names the line of a bad one', async () => {
    const page = await open(HEAT);
    await outcome(page);
    const drop = async (text) => {
      const dataTransfer = await page.evaluateHandle((content) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([content], 'start.csv'));
        return transfer;
      }, text);
      await page.dispatchEvent('main', 'drop', { dataTransfer });
    };
    await drop('x,u\n0,1\n1,oops\n2,3\n3,4\n');
    expect(await page.innerText('#initial + .error')).toMatch(/start\.csv: line 3/);

    const rows = Array.from({ length: 16 }, (_, j) => `${j};${Math.cos((Math.PI * j) / 8)}`.replace('.', ','));
    await drop(`\ufeffx;u\r\n${rows.join('\r\n')}\r\n`);
    await page.locator('.error').waitFor({ state: 'detached' });
    expect(await outcome(page)).toMatch(/^Solved/);
    expect(await page.inputValue('#initial')).toBe('16 samples from start.csv');
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByLabel('Download JSON').click()]);
    const { u, report } = JSON.parse(readFileSync(await file.path(), 'utf8'));
    expect(report.spec.domain).toEqual([0, 16]);
    expect(u[10][0]).toBeCloseTo(Math.exp(-((Math.PI / 8) ** 2)), 6);
  });

  test('works by keyboard alone, at the width of a phone', async () => {
    const spec = { ...HEAT, equation: 'u_t + u*u_x = u_xx', parareal: { slices: 10, compare: true } };
    const page = await open(spec, { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
    await outcome(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    const tabTo = async (selector) => {
      for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
        expect(presses, selector).toBeLessThan(15);
        await page.keyboard.press('Tab');
      }
    };
    await tabTo('#method input');
    await page.keyboard.press('ArrowLeft');
    expect(await outcome(page)).toMatch(/^(Converged|Stable)/);
    expect(await page.inputValue('#parareal')).toContain('"damping": true');
    await tabTo('#picture [type=range]');
    await page.keyboard.press('Home');
    expect(await page.innerText('#picture .title')).toBe('The coarse guess');
    await tabTo('#profile button');
    await page.keyboard.press('Space');
    await page.getByText('Profile at t = 0.').waitFor();
    await tabTo('#profile [type=range]');
    await page.keyboard.press('End');
    await page.keyboard.press('Home');
    expect(await page.innerText('#profile .title')).toBe('Profile at t = 0');
    await tabTo('#endTime');
    await page.keyboard.type('2\n');
    await outcome(page);
    expect(await page.innerText('#profile .title')).toBe('Profile at t = 2');
  });

  test('races the two back ends to the same result', async () => {
    const page = await open(HEAT);
    await page.click('#race');
    await page.getByText('Race again').waitFor({ timeout: 110_000 });
    expect(await page.innerText('#race-result')).toMatch(/times as fast.*(identical|10⁻¹[²-⁹])/);
  }, 120_000);

  test('works from a plain folder, without the isolation headers', async () => {
    const folder = new URL('../../build/package/playground/index.html', import.meta.url);
    const page = await openPage(browser(), folder + linkTo({ ...HEAT, parareal: { slices: 10 } }));
    expect(await outcome(page)).toMatch(/^Converged/);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    expect(await page.innerText('#cost')).toContain('worker');
  });
});
