// Connects the example, the switch, the form, a dropped file and the link to the runner.
import { type Spec, SpecError } from '../src/index.ts';
import { element } from '../src/plot/dom.ts';
import { listenForFiles, samplesIn } from './dropped-files.ts';
import { byId } from './elements.ts';
import { EXAMPLES, type Example, FROM_THE_PAPER, OPENING, OTHERS, YOUR_OWN } from './examples.ts';
import { ProblemForm, type StartId } from './form.ts';
import { LinkError, readLink, writeLink } from './link.ts';
import { METHOD_NOTES, type Method, methodOf, settingsFor } from './methods.ts';
import { setUpRace } from './race.ts';
import { Runner } from './runner.ts';
import { type FieldId, textsOf } from './spec-text.ts';

const picker = byId<HTMLSelectElement>('example');
const positions = Array.from(byId('method').querySelectorAll('input'));
const form = new ProblemForm(submit, noteEdit);
const runner = new Runner(form);
/** Whether `parareal` still holds the settings of an example that has been left. */
let settingsAreStale = false;

const chosenExample = (): Example | undefined => EXAMPLES.find(({ name }) => name === picker.value);
const chosenMethod = () => positions.find(({ checked }) => checked)?.value as Method | undefined;

function showMethod(method: Method | undefined): void {
  for (const position of positions) position.checked = position.value === method;
  byId('method-note').textContent = method ? METHOD_NOTES[method] : 'As given under “More settings”.';
}

/** The tour: plain parareal works on a front, blows up on a wave, and is cured. */
function hintFor(method: Method | undefined, failed: boolean): string {
  if (failed) return method === 'plain' ? 'Now try the paper’s method.' : '';
  const example = chosenExample();
  if (example === OPENING && method === 'plain') return 'Now pick a wave: the Ricker pulse.';
  return example && FROM_THE_PAPER.includes(example) && method !== 'plain' ? 'Compare it with Plain.' : '';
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

/** The paper's settings are worth keeping for another start or parameter. The opening's crude ones are not. */
function noteEdit(id: FieldId): void {
  if (id === 'parareal') settingsAreStale = false;
  else if (id === 'equation' || chosenExample() === OPENING) leaveExample();
}

function openExample(example: Example): void {
  picker.value = example.name;
  settingsAreStale = false;
  form.write(example.spec);
  runForm(example.study ? (chosenMethod() ?? 'plain') : 'default');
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
      settingsAreStale = false;
      form.write(link.spec);
      start(link.spec, true);
    } else openExample(OPENING);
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

const optionOf = ({ name, title }: Example) => new Option(title, name);
const group = (label: string, examples: Example[]) => element('optgroup', { label }, ...examples.map(optionOf));

picker.append(
  optionOf(OPENING),
  group('From the paper', FROM_THE_PAPER),
  group('More equations', OTHERS),
  optionOf(YOUR_OWN),
);
picker.addEventListener('change', () => openExample(chosenExample() ?? YOUR_OWN));
byId('method').addEventListener('change', () => runForm(chosenMethod()));
byId('run-anyway').addEventListener('click', submit);
addEventListener('hashchange', openLink);
listenForFiles(openFile);
setUpRace(() => runner.cancel());
openLink();
