// A spec as the texts of the form's fields, and back. Whether the values make sense is for the solver to say.
import { type Spec, SpecError } from '../src/index.ts';
import { isWave } from './methods.ts';

const SCALARS = ['endTime', 'startTime', 'tolerance', 'modes', 'scheme', 'step'] as const;
export const FIELDS = [
  'equation',
  'parameters',
  'initial',
  'velocity',
  'domain',
  'snapshots',
  'parareal',
  ...SCALARS,
] as const;

export type FieldId = (typeof FIELDS)[number];
export type Texts = Record<FieldId, string>;

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function textOf(value: unknown): string {
  if (value === undefined) return '';
  return typeof value === 'string' ? value : JSON.stringify(value).replace(/,"/g, ', "').replace(/":/g, '": ');
}

const listText = (value: unknown): string => (Array.isArray(value) ? value.map(textOf).join(', ') : textOf(value));

/** The start as u and u_t. */
export function startOf({ initial }: Spec): { initial: unknown; velocity?: unknown } {
  const given: unknown = initial;
  return isRecord(given) && ('u' in given || 'u_t' in given)
    ? { initial: given.u, velocity: given.u_t }
    : { initial: given };
}

export function textsOf(spec: Spec): Texts {
  const { initial, velocity } = startOf(spec);
  const parameters = Object.entries(isRecord(spec.parameters) ? spec.parameters : {});
  const oneTime = Array.isArray(spec.snapshots) && spec.snapshots.length === 1;
  return {
    ...(Object.fromEntries(SCALARS.map((key) => [key, textOf(spec[key])])) as Texts),
    equation: textOf(spec.equation),
    parameters: parameters.map(([name, value]) => `${name} = ${textOf(value)}`).join(', '),
    initial: textOf(initial),
    velocity: textOf(velocity),
    domain: listText(spec.domain),
    snapshots: listText(spec.snapshots) + (oneTime ? ',' : ''),
    parareal: textOf(spec.parareal),
  };
}

/** A number where the text is one, and else a formula. */
function scalarOf(text: string): number | string | undefined {
  const trimmed = text.trim();
  if (trimmed === '') return undefined;
  return /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(trimmed) && Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed;
}

/** Splits at the commas and semicolons outside parentheses. */
function itemsOf(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text.trim().replace(/^\[(.*)[\])]$/, '$1')) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth === 0 && ',;'.includes(character)) items.push('');
    else items[items.length - 1] += character;
  }
  return items.filter((item) => item.trim() !== '');
}

function jsonOf(text: string, key: string): unknown {
  try {
    return text.trim() === '' ? undefined : JSON.parse(text);
  } catch (error) {
    throw new SpecError(key, `this is not JSON (${(error as Error).message})`);
  }
}

function parametersOf(text: string): Record<string, unknown> | undefined {
  const pairs = itemsOf(text).map((item) => {
    const match = /^\s*([^=\s]+)\s*=([^=]*\S[^=]*)$/.exec(item);
    if (!match) throw new SpecError('parameters', `expected name = value, such as nu = 0.01, but got "${item.trim()}"`);
    return [match[1], scalarOf(match[2])];
  });
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

const fieldOf = (text: string, key: string): unknown =>
  /^\s*[{[]/.test(text) ? jsonOf(text, key) : text.trim() === '' ? undefined : text;

/** `samples` stand in for the texts of the start. */
export function specOf(texts: Texts, samples: { initial?: unknown; velocity?: unknown } = {}): Spec {
  const u = samples.initial ?? fieldOf(texts.initial, 'initial');
  if (u === undefined) throw new SpecError('initial', 'type a formula in x, such as sin(x), or choose a file');
  const velocity = isWave(texts.equation) ? (samples.velocity ?? fieldOf(texts.velocity, 'initial.u_t')) : undefined;
  const entries = Object.entries({
    equation: texts.equation,
    parameters: parametersOf(texts.parameters),
    domain: texts.domain.trim() === '' ? undefined : itemsOf(texts.domain).map(scalarOf),
    initial: velocity === undefined ? u : { u, u_t: velocity },
    ...Object.fromEntries(SCALARS.map((key) => [key, scalarOf(texts[key])])),
    snapshots: /^\s*\d*\s*$/.test(texts.snapshots) ? scalarOf(texts.snapshots) : itemsOf(texts.snapshots).map(scalarOf),
    parareal: jsonOf(texts.parareal, 'parareal'),
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as unknown as Spec;
}

/** The field that holds a spec key such as `initial.u_t.samples`. */
export function fieldFor(key: string): FieldId | undefined {
  if (key.startsWith('initial.u_t')) return 'velocity';
  return FIELDS.find((id) => id === key.split('.')[0]);
}
