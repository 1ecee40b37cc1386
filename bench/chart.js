import { writeFileSync } from 'node:fs';

const ROW = 34;
const LEFT = 110;
const LONGEST = 430;

/** A bar for each `{ name, microseconds }`, fastest first. */
export function writeChart(file, title, entries) {
  const sorted = [...entries].sort((a, b) => a.microseconds - b.microseconds);
  const bars = sorted.map(({ name, microseconds }, row) => {
    const y = 44 + ROW * row;
    const width = Math.round((LONGEST * microseconds) / sorted.at(-1).microseconds);
    return `  <text x="${LEFT - 8}" y="${y + 16}" text-anchor="end">${name}</text>
  <rect x="${LEFT}" y="${y}" width="${width}" height="22" fill="${name === 'Wasm' ? '#0072b2' : '#a6adb4'}"/>
  <text x="${LEFT + width + 8}" y="${y + 16}">${microseconds.toPrecision(3)} µs</text>`;
  });
  const height = 50 + ROW * sorted.length;
  writeFileSync(
    file,
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 ${height}" width="620" font-family="sans-serif" font-size="14">
  <title>${title}</title>
  <rect width="620" height="${height}" fill="#fff"/>
  <text x="12" y="24" font-weight="bold">${title}</text>
${bars.join('\n')}
</svg>
`,
  );
}
