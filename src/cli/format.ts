const significant = (value: number, digits: number) => String(Number(value.toPrecision(digits)));

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${significant(milliseconds, milliseconds < 10 ? 2 : 3)} ms`;
  if (milliseconds < 9950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${Math.round(minutes / (24 * 60))} days`;
}

export function formatError(value: number | null | undefined): string {
  return value === null || value === undefined ? '-' : value.toExponential(1);
}

export function formatSpeedup(ratio: number): string {
  return `${significant(ratio, ratio < 10 ? 2 : 3)}×`;
}

export function formatPercent(ratio: number): string {
  return `${significant(100 * ratio, ratio < 1 ? 2 : 3)}%`;
}

/** A number to six digits, or a formula as it was written. */
export function formatScalar(value: number | string): string {
  if (typeof value === 'string') return value;
  const rounded = Number(value.toPrecision(6));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Columns of figures, aligned to the right. */
export function formatTable(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column] + 2)).join(''));
}

export type Fact = [label: string, text: string | false | undefined];

/** A line for each fact that has a text, with the texts aligned. */
export function formatFacts(facts: Fact[]): string[] {
  return facts.flatMap(([label, text]) => (text ? [`${label.padEnd(16)}${text}`] : []));
}

/** Paragraphs of lines, with a blank line between those that are not empty. */
export function joinParagraphs(paragraphs: string[][]): string {
  return paragraphs.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n');
}
