import uPlot from 'uplot';
import { onSchemeChange } from './colours.ts';
import { element } from './dom.ts';

/** A titled figure around a uPlot that follows the page's width and colours. */
export class Panel {
  readonly title = element('span', { class: 'title' });
  /** The values under the pointer. */
  readonly readout = element('span', { class: 'readout', 'aria-hidden': 'true' });
  readonly caption = element('figcaption', {}, this.title, this.readout);
  readonly footer = element('div', { class: 'legend' });
  plot?: uPlot;
  private readonly area = element('div', { class: 'plot', role: 'img' });

  constructor(figure: HTMLElement, recolour: () => void) {
    figure.replaceChildren(this.caption, this.area, this.footer);
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this.area);
    onSchemeChange(recolour);
  }

  describe(title: string, description: string): void {
    this.title.textContent = title;
    this.area.setAttribute('aria-label', `${title}: ${description}`);
  }

  /** Replaces the plot. `read` words the point at given fractions of the two axes. */
  mount(options: Partial<uPlot.Options>, data: uPlot.AlignedData, read: (x: number, y: number) => string): void {
    const showReadout = (plot: uPlot) => {
      const { left = -1, top = -1 } = plot.cursor;
      this.readout.textContent = left < 0 ? '' : read(plot.posToVal(left, 'x'), plot.posToVal(top, 'y'));
    };
    this.plot?.destroy();
    this.plot = new uPlot(
      {
        series: [{}],
        padding: [8, 16, 0, 0],
        legend: { show: false },
        cursor: { y: false, points: { show: false }, drag: { x: false, setScale: false } },
        ...options,
        ...this.size(),
        hooks: { ...options.hooks, setCursor: [showReadout] },
      },
      data,
      this.area,
    );
  }

  private size(): { width: number; height: number } {
    return { width: Math.max(200, this.area.clientWidth), height: Math.max(150, this.area.clientHeight) };
  }
}
