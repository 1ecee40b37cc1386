import type { Spec, SpecError } from '../src/index.ts';
import { element } from '../src/plot/dom.ts';
import { byId } from './elements.ts';
import { isWave } from './methods.ts';
import { FIELDS, type FieldId, fieldFor, specOf, startOf, type Texts, textsOf } from './spec-text.ts';

export type StartId = 'initial' | 'velocity';

/** Characters of a formula that are quoted on each side of a mistake. */
const CONTEXT = 16;

const input = (id: FieldId) => byId<HTMLInputElement | HTMLTextAreaElement>(id);

const sampleCount = (field: unknown): number | undefined =>
  field instanceof Object && 'samples' in field && Array.isArray(field.samples) ? field.samples.length : undefined;

function excerpt(formula: string, position: number): HTMLElement {
  const before = (position > CONTEXT ? '…' : '') + formula.slice(Math.max(0, position - CONTEXT), position);
  const [culprit] = /^(?:[\p{L}\d_]+|.)/u.exec(formula.slice(position)) ?? [' '];
  const rest = formula.slice(position + culprit.length);
  const after = rest.slice(0, CONTEXT) + (rest.length > CONTEXT ? '…' : '');
  return element('code', {}, before, element('mark', {}, culprit), after);
}

/** The fields that state the problem. */
export class ProblemForm {
  private readonly form = byId<HTMLFormElement>('problem');
  /** Samples stay here, and their field shows a few words about them until it is typed in. */
  private samples: Partial<Record<StartId, unknown>> = {};

  constructor(onSubmit: () => void, onEdit: (id: FieldId) => void) {
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      onSubmit();
    });
    for (const id of FIELDS) {
      input(id).addEventListener('input', () => {
        this.showVelocity();
        onEdit(id);
      });
    }
    for (const id of ['initial', 'velocity'] as const) {
      const field = byId<HTMLTextAreaElement>(id);
      field.addEventListener('beforeinput', () => {
        if (this.samples[id]) field.value = '';
        delete this.samples[id];
      });
      field.addEventListener('keydown', (event) => {
        if (event.key !== 'Enter' || event.isComposing) return;
        event.preventDefault();
        this.form.requestSubmit();
      });
    }
  }

  get texts(): Texts {
    return Object.fromEntries(FIELDS.map((id) => [id, input(id).value])) as Texts;
  }

  /** Throws a `SpecError` for text that cannot be read at all. */
  read(): Spec {
    return specOf(this.texts, this.samples);
  }

  write(spec: Spec): void {
    this.samples = {};
    this.setTexts(textsOf(spec));
    const start = startOf(spec);
    for (const id of ['initial', 'velocity'] as const) if (sampleCount(start[id])) this.attach(id, start[id]);
    this.showVelocity();
  }

  setTexts(texts: Partial<Texts>): void {
    for (const id of FIELDS) input(id).value = texts[id] ?? input(id).value;
  }

  attach(id: StartId, samples: unknown, fileName?: string): void {
    this.samples[id] = samples;
    input(id).value = `${sampleCount(samples)} samples${fileName ? ` from ${fileName}` : ''}`;
  }

  clearError(): void {
    this.form.querySelector('.error')?.remove();
    for (const id of FIELDS) for (const name of ['aria-invalid', 'aria-describedby']) input(id).removeAttribute(name);
  }

  /** Shows the message beside its field, and moves there. Returns false if no field holds its key. */
  showError({ key, message, position }: SpecError, id = fieldFor(key)): boolean {
    this.clearError();
    if (!id || input(id).parentElement?.hidden) return false;
    const field = input(id);
    const isWhole = key === id || key === 'initial.u' || key === 'initial.u_t';
    // After its first line, a message draws the formula with a caret, which needs a terminal's even columns.
    const [problem] = message.slice(isWhole ? key.length + 2 : 0).split('\n');
    const note = element('p', { class: 'error', id: 'field-error' }, problem);
    if (isWhole && position !== undefined) {
      note.prepend(excerpt(field.value, position));
      field.setSelectionRange(position, position);
    }
    field.after(note);
    field.setAttribute('aria-invalid', 'true');
    field.setAttribute('aria-describedby', note.id);
    field.closest('details')?.setAttribute('open', '');
    field.focus();
    return true;
  }

  private showVelocity(): void {
    input('velocity').parentElement?.toggleAttribute('hidden', !isWave(input('equation').value));
  }
}
