import { type Spec, SpecError } from '../src/index.ts';
import { byId } from './elements.ts';
import { runInto } from './experiment.ts';
import { Film } from './film.ts';
import type { ProblemForm, StartId } from './form.ts';
import { checkLinkedRun, LINK_SECONDS, TooLarge } from './link-limits.ts';
import { type Status, showNotes, showStatus } from './status.ts';
import { Takeaways } from './takeaways.ts';

export interface RunRequest {
  spec: Spec;
  /** Whether a link asked for it, and not a click. */
  linked?: boolean;
  /** What to try next, given whether this run failed. */
  hint(failed: boolean): string;
}

/** Runs one spec at a time, and shows how it goes. */
export class Runner {
  private readonly film = new Film();
  private readonly takeaways = new Takeaways();
  private current?: AbortController;

  constructor(private readonly form: ProblemForm) {
    byId('cancel').addEventListener('click', () => this.cancel());
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.cancel());
  }

  /** Stops the run, or if that has ended, the showing of its iterates. */
  cancel(): void {
    this.current?.abort();
    this.film.skipToEnd();
  }

  /** Shows input that never became a run. */
  refuse(status: Status | SpecError, field?: StartId): void {
    this.cancel();
    this.current = undefined;
    showStatus(status instanceof SpecError ? this.explain(status, field) : status);
  }

  async run({ spec, linked, hint }: RunRequest): Promise<void> {
    this.current?.abort();
    const controller = new AbortController();
    const { signal } = controller;
    this.current = controller;
    this.form.clearError();
    this.film.clear();
    this.takeaways.begin(spec);
    showNotes();
    showStatus({ state: 'running', headline: 'Solving…' });

    const overtime = () => controller.abort(new TooLarge(`It was stopped after ${LINK_SECONDS} seconds.`));
    const timer = linked ? setTimeout(overtime, 1000 * LINK_SECONDS) : undefined;
    let status: Status;
    try {
      if (linked) await checkLinkedRun(spec, signal);
      const { verdict, solution, notes, cost } = await runInto(this.film, spec, signal);
      this.takeaways.offer(solution);
      showNotes(notes, cost);
      showStatus({ state: 'running', headline: 'Solved.', detail: 'Showing each iteration, slowed down.' });
      await this.film.played();
      status = { ...verdict, detail: `${verdict.detail} ${hint(verdict.state === 'failed')}`.trim() };
    } catch (error) {
      if (this.current !== controller) return;
      const cancelled = signal.aborted && !(signal.reason instanceof TooLarge);
      status = cancelled
        ? { state: 'cancelled', headline: 'Cancelled.' }
        : this.explain(signal.aborted ? signal.reason : error);
    } finally {
      clearTimeout(timer);
    }
    if (this.current === controller) showStatus(status);
  }

  private explain(error: unknown, field?: StartId): Status {
    if (error instanceof TooLarge) {
      const detail = `${error.message} A run of that size waits for your click.`;
      return { state: 'waiting', headline: 'This link asks for a large run.', detail };
    }
    if (error instanceof SpecError && this.form.showError(error, field))
      return { state: 'failed', headline: 'Not run.', detail: 'See the note beside the marked field.' };
    return {
      state: 'failed',
      headline: 'The run failed.',
      detail: error instanceof Error ? error.message : `${error}`,
    };
  }
}
