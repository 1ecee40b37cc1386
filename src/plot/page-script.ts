// Runs inside a written page, and draws its figures.
import { Chart } from './chart.ts';
import { unpackField } from './field.ts';
import { extent } from './numbers.ts';
import type { PageData } from './page.ts';
import { linkedViews } from './solution-view.ts';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');

const [pictureFigure, profileFigure] = ['picture', 'profile'].map((id) => document.getElementById(id));
if (data.field && pictureFigure && profileFigure) {
  const field = unpackField(data.field);
  const { range } = data.field;
  const { picture, profile } = linkedViews(pictureFigure, profileFigure);
  if (field.t.length > 1) picture.show({ title: `${field.name}(x, t)`, field, range, times: extent([field.t]) });
  else pictureFigure.hidden = true;
  profile.show({ field, label: field.name, range });
}

// The paper's page has some eighty charts, so each waits until it is near the screen, or is printed.
const waiting = new Set(document.querySelectorAll<HTMLElement>('[data-chart]'));
function drawChart(figure: HTMLElement): void {
  if (waiting.delete(figure)) new Chart(figure).show(data.charts[Number(figure.dataset.chart)]);
}
const observer = new IntersectionObserver(
  (entries) => {
    for (const { isIntersecting, target } of entries) if (isIntersecting) drawChart(target as HTMLElement);
  },
  { rootMargin: '100%' },
);
for (const figure of waiting) observer.observe(figure);
addEventListener('beforeprint', () => waiting.forEach(drawChart));
