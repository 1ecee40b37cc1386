// Exponential decay, whose fine solve misbehaves on slice 2 in the way that the URL's query asks.
import { existsSync, writeFileSync } from 'node:fs';

const query = new URL(import.meta.url).searchParams;

export const coarse = (state, from, to) => state.map((value) => value * (1 - (to - from) / 2));

export function fine(state, from, to) {
  const marker = query.get('dieOnce');
  if (from === 2 && marker && !existsSync(marker)) {
    writeFileSync(marker, '');
    process.exit(3);
  }
  if (from === 2 && query.has('die')) process.exit(3);
  if (from === 2 && query.has('throw')) throw new Error('the stiffness matrix is singular');
  while (from === 2 && query.has('hang'));
  return state.map((value) => value * Math.exp((from - to) / 2));
}
