// What a link may start without a click.
import { type Spec, solve } from '../src/index.ts';

export const LINK_SECONDS = 15;
const MOST = { modes: 4096, snapshots: 2000, slices: 1000, iterations: 200 };
/** Modes × (snapshots + slices). At this size a result takes some tens of megabytes. */
const MOST_VALUES = 500_000;

export class TooLarge extends Error {}

/** What is not a number counts for nothing here: the solver refuses it. */
const count = (value: unknown): number => (Array.isArray(value) ? value.length : typeof value === 'number' ? value : 0);

function checkSizes({ modes, snapshots = 100, parareal }: Spec): void {
  const settings = (typeof parareal === 'object' && parareal) || {};
  const sizes = {
    modes: Math.max(count(modes), count(settings.coarse?.modes)),
    snapshots: count(snapshots),
    slices: count(settings.slices),
    iterations: count(settings.iterations),
  };
  const written = (size: number) => size.toLocaleString('en');
  for (const name of ['modes', 'snapshots', 'slices', 'iterations'] as const) {
    if (sizes[name] > MOST[name]) throw new TooLarge(`It takes ${written(sizes[name])} ${name}.`);
  }
  const states = sizes.snapshots + sizes.slices;
  if (sizes.modes * states > MOST_VALUES)
    throw new TooLarge(`It keeps ${written(states)} states of ${written(sizes.modes)} modes.`);
}

/** Throws `TooLarge` for a run that should wait for a click. Open modes are found by a run that keeps next to nothing. */
export async function checkLinkedRun(spec: Spec, signal: AbortSignal): Promise<void> {
  checkSizes(spec);
  if (spec.modes !== undefined) return;
  const { report } = await solve({ ...spec, snapshots: 4, parareal: false }, { signal });
  checkSizes({ ...spec, modes: report.spec.modes });
}
