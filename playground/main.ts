// Connects the example, the switch, the form, a dropped file and the link to the runner.
import { type Spec, SpecError } from '../src/index.ts';
import { element } from '../src/plot/dom.ts';
import { listenForFiles, samplesIn } from './dropped-files.ts';
import { byId } from './elements.ts';
import { EXAMPLES, type Example } from './examples.ts';
import { ProblemForm, type StartId } from './form.ts';
import { LinkError, readLink, writeLink } from './link.ts';
import { METHOD_NOTES, type Method, methodOf, settingsFor } from './methods.ts';
import { setUpRace } from './race.ts';
import { Runner } from './runner.ts';
import { textsOf } from './spec-text.ts';

const picker = byId<HTMLSelectElement>('example');
const positions = Array.from(byId('method').querySelectorAll('input'));
const form = new ProblemForm(submit, leaveExample);
const runner = new Runner(form);

const chosenExample = (): Example | undefined => EXAMPLES.find(({ name }) => name === picker.value);
const chosenMethod = () => positions.find(({ checked }) => checked)?.value as Method | undefined;

function showMethod(method: Method | undefined): void {
  for (const position of positions) position.checked = position.value === method;
  byId('method-note').textContent = method ? METHOD_NOTES[method] : 'As given under “More settings”.';
}

function hintFor(method: Method | undefined, failed: boolean): string {
  if (failed) return method === 'plain' ? 'Switch to the paper’s method to see it cured.' : '';
  return chosenExample()?.study && method !== 'plain' ? 'Switch to Plain to see why the paper matters.' : '';
}

function start(spec: Spec, linked = false): void {
  const method = methodOf(spec);
  showMethod(method);
  history.replaceState(null, '', writeLink({ spec, example: picker.value }) ?? location.pathname + location.search);
  runner.run({ spec, linked, hint: (failed) => hintFor(method, failed) });
}

/** Runs what the form says, by `method` if that is given. */
function runForm(method?: Method): void {
  try {
    const spec = form.read();
    if (method) {
      spec.parareal = settingsFor(method, spec, chosenExample()?.study);
      form.setTexts({ parareal: textsOf(spec).parareal });
    }
    start(spec);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    runner.refuse(error);
  }
}

/** The switch's settings depend on the equation, so they are made afresh once it has changed. */
let settingsAreStale = false;

function submit(): void {
  // On a phone the form lies below the figures.
  if (byId('problem').offsetTop > byId('status').offsetTop) byId('status').scrollIntoView({ block: 'start' });
  runForm(settingsAreStale ? chosenMethod() : undefined);
  settingsAreStale = false;
}

/** An example's discretisation suits only its own equation and start, so whatever is left of it goes. */
function leaveExample(): void {
  const example = chosenExample();
  if (!example) return;
  const [given, texts] = [textsOf(example.spec), form.texts];
  for (const id of ['modes', 'scheme', 'step'] as const) if (texts[id] === given[id]) form.setTexts({ [id]: '' });
  picker.value = '';
  settingsAreStale = true;
  showMethod('default');
}

function openExample(example: Example): void {
  picker.value = example.name;
  form.write(example.spec);
  runForm(example.study ? (chosenMethod() ?? 'paper') : 'default');
}

async function openFile(file: File, field: StartId): Promise<void> {
  try {
    const samples = await samplesIn(file);
    leaveExample();
    form.attach(field, samples, file.name);
    if (samples.x && field === 'initial') form.setTexts({ domain: '' });
    submit();
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    runner.refuse(error, field);
  }
}

function openLink(): void {
  try {
    const link = readLink(location.hash);
    if (link) {
      picker.value = EXAMPLES.find(({ name }) => name === link.example)?.name ?? '';
      form.write(link.spec);
      start(link.spec, true);
    } else openExample(EXAMPLES[0]);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    runner.refuse({
      state: 'failed',
      headline: 'This link cannot be read.',
      detail: `${error.message} Pick an example.`,
    });
    picker.value = '';
  }
}

const group = (label: string, examples: Example[]) =>
  element('optgroup', { label }, ...examples.map(({ name, title }) => new Option(title, name)));

picker.append(
  element('option', { value: '', hidden: '' }, 'Your own'),
  group(
    'From the paper',
    EXAMPLES.filter(({ study }) => study),
  ),
  group(
    'More equations',
    EXAMPLES.filter(({ study }) => !study),
  ),
);
picker.addEventListener('change', () => openExample(chosenExample() ?? EXAMPLES[0]));
byId('method').addEventListener('change', () => runForm(chosenMethod()));
byId('parareal').addEventListener('input', () => {
  settingsAreStale = false;
});
byId('run-anyway').addEventListener('click', submit);
addEventListener('hashchange', openLink);
listenForFiles(openFile);
setUpRace(() => runner.cancel());
openLink();
