// The link is a stored format: #v=1&example=NAME&spec=JSON, as URL parameters. `example` is optional.
import type { Spec } from '../src/index.ts';

const VERSION = '1';
/** Characters. Past this, chat programs and some browsers cut a link. */
const LONGEST_LINK = 32_000;
/** No spec nests deeper than a few levels. */
const DEEPEST = 8;

export interface Link {
  /** Unchecked, as anyone may have written it. */
  spec: Spec;
  example?: string;
}

export class LinkError extends Error {}

/** Undefined if the spec is too long for a link, as with many samples. */
export function writeLink({ spec, example }: Link): string | undefined {
  const fragment = `#${new URLSearchParams({ v: VERSION, ...(example && { example }), spec: JSON.stringify(spec) })}`;
  return fragment.length <= LONGEST_LINK ? fragment : undefined;
}

const isShallow = (value: unknown, levels: number): boolean =>
  typeof value !== 'object' ||
  value === null ||
  (levels > 0 && Object.values(value).every((part) => isShallow(part, levels - 1)));

function parseSpec(text: string): Spec | undefined {
  try {
    const spec = JSON.parse(text);
    return spec && typeof spec === 'object' && !Array.isArray(spec) && isShallow(spec, DEEPEST) ? spec : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if the fragment is not one of ours. */
export function readLink(fragment: string): Link | undefined {
  if (fragment.length > LONGEST_LINK) throw new LinkError('It is longer than any link that this page writes.');
  const parts = new URLSearchParams(fragment.replace(/^#/, ''));
  if (!parts.has('v') && !parts.has('spec')) return undefined;
  if (parts.get('v') !== VERSION) throw new LinkError('It is from another version of the playground.');
  const spec = parseSpec(parts.get('spec') ?? '');
  if (!spec) throw new LinkError('It is damaged, or was cut short.');
  return { spec, example: parts.get('example') ?? undefined };
}
