import type { Progress, Report } from '../src/index.ts';
import { element } from '../src/plot/dom.ts';
import { byId } from './elements.ts';

export interface Status {
  /** `waiting` is for a link that needs a click. */
  state: 'running' | 'done' | 'failed' | 'waiting' | 'cancelled';
  headline: string;
  detail?: string;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 995) return `${Number(milliseconds.toPrecision(2))} ms`;
  if (milliseconds < 100_000) return `${Number((milliseconds / 1000).toPrecision(2))} s`;
  const minutes = Math.round(milliseconds / 60_000);
  return minutes < 120 ? `${minutes} min` : `${Math.round(minutes / 60).toLocaleString('en')} h`;
}

export function showStatus({ state, headline, detail = '' }: Status): void {
  const [status, cancel, runAnyway] = ['status', 'cancel', 'run-anyway'].map((id) => byId(id));
  const hadFocus = status.contains(document.activeElement);
  status.dataset.state = state;
  byId('headline').textContent = headline;
  byId('detail').textContent = detail;
  // Progress changes several times a second, which is too often to read aloud.
  byId('detail').setAttribute('aria-hidden', String(state === 'running'));
  byId<HTMLProgressElement>('progress').value = 0;
  cancel.hidden = state !== 'running';
  runAnyway.hidden = state !== 'waiting' && state !== 'cancelled';
  if (hadFocus) [cancel, runAnyway].find((button) => !button.hidden)?.focus();
}

export function showProgress({ fraction, stage, iteration, remaining }: Progress): void {
  const stages = { choosing: 'Choosing the modes and the step', sequential: 'Stepping through time' };
  const doing = stage === 'parareal' ? `Iteration ${iteration ?? 0}` : stages[stage];
  const left = remaining !== null && remaining > 2000 ? `, about ${duration(remaining)} left` : '';
  byId('detail').textContent = `${doing}${left}.`;
  byId<HTMLProgressElement>('progress').value = fraction;
}

/** What the solver warned of and chose, and what the run cost. With no arguments, clears them. */
export function showNotes(report?: Pick<Report, 'warnings' | 'decisions'>, cost = ''): void {
  // The headline says whether the iteration converged.
  const warnings = report?.warnings.filter((text) => !/^parareal: iteration \d+ has not converged/.test(text)) ?? [];
  byId('warnings').replaceChildren(...warnings.map((text) => element('p', { class: 'warning' }, text)));
  byId('decisions').replaceChildren(...(report?.decisions ?? []).map((text) => element('li', {}, text)));
  byId('cost').textContent = cost;
}
