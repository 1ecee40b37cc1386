import type uPlot from 'uplot';
import { axis, FONT, fractionOf, type Ruler, UNIT_SCALE, valueAt } from './axes.ts';
import { type ColourMap, colourMap, css, pageColour } from './colours.ts';
import { element } from './dom.ts';
import type { Field } from './field.ts';
import { extent, nearestIndex, type Range, readable, spread } from './numbers.ts';
import { Panel } from './panel.ts';

export interface Scene {
  title: string;
  field: Field;
  /** The values that the colours must span. With `powers`, they and the field are exponents of ten. */
  range: Range;
  powers?: boolean;
  /** The span of the time axis. A field that ends before it has overflowed there. */
  times: Range;
}

const SHADES = 256;
const UNEVEN_COLUMNS = 800;
/** The colour bar, in CSS pixels. */
const BAR = { gap: 10, width: 12 };

/** A field of both signs gets a map that is centred on zero. */
function colouring({ field, range: [low, high], powers }: Scene): { ruler: Ruler; map: ColourMap } {
  const size = Math.max(-low, high);
  const diverging = !powers && Math.min(-low, high) > 0.05 * size;
  const range = spread(diverging ? [-size, size] : [low, high]);
  return { ruler: { label: field.name, range, kind: powers ? 'powers' : undefined }, map: colourMap(diverging) };
}

/** The row to draw in each column of pixels. */
function columnsOf({ t, rows }: Field): Float64Array[] {
  const span: Range = [t[0], t[t.length - 1]];
  const last = t.length - 1;
  if (t.every((time, n) => Math.abs(fractionOf(span, time) * last - n) < 0.25)) return rows;
  return Array.from(
    { length: UNEVEN_COLUMNS },
    (_, n) => rows[nearestIndex(t, valueAt(span, n / (UNEVEN_COLUMNS - 1)))],
  );
}

function paint(field: Field, range: Range, map: ColourMap): HTMLCanvasElement {
  const columns = columnsOf(field);
  const [width, height] = [columns.length, columns[0].length];
  const shades = Array.from({ length: SHADES }, (_, shade) => [...map(shade / (SHADES - 1)), 255]);
  const palette = new Uint32Array(Uint8Array.from(shades.flat()).buffer);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const scale = (SHADES - 1) / (range[1] - range[0]);
  for (const [n, row] of columns.entries()) {
    for (let j = 0; j < height; j++) {
      const shade = Math.min(SHADES - 1, Math.max(0, Math.round(scale * (row[j] - range[0]))));
      pixels[(height - 1 - j) * width + n] = palette[shade];
    }
  }
  const canvas = element('canvas', { width: String(width), height: String(height) });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** A field in colour, with time across and x up. */
export class Picture {
  readonly panel: Panel;
  private readonly marker = element('div', { class: 'time-marker' });
  private scene?: Scene;

  constructor(
    figure: HTMLElement,
    private readonly onPick: (time: number) => void,
  ) {
    this.panel = new Panel(figure, () => this.scene && this.show(this.scene));
  }

  show(scene: Scene): void {
    this.scene = scene;
    const { field, powers } = scene;
    const { ruler, map } = colouring(scene);
    const image = paint(field, ruler.range, map);
    const times = spread(scene.times);
    const bar = axis(() => ruler, 'right', false);
    const options: Partial<uPlot.Options> = {
      series: [{}, {}, { scale: 'colour' }],
      padding: [22, 0, 0, 0],
      scales: { x: UNIT_SCALE, y: UNIT_SCALE, colour: UNIT_SCALE },
      axes: [
        axis(() => ({ label: 't', range: times }), 'bottom', false),
        axis(() => ({ label: 'x', range: field.domain }), 'left', false),
        { ...bar, scale: 'colour', ticks: { show: false }, gap: BAR.gap + BAR.width + 4, label: undefined },
      ],
      hooks: { draw: [(plot) => draw(plot, image, map, field.name, fractionOf(times, field.t[field.t.length - 1]))] },
    };
    const blank = [null, null];
    this.panel.mount(options, [[0, 1], blank, blank], (across, up) => {
      const n = nearestIndex(field.t, valueAt(times, across));
      const value = field.rows[n][Math.round(Math.min(1, Math.max(0, up)) * (field.rows[n].length - 1))];
      const place = `${readable(valueAt(field.domain, up), 3)}, ${readable(field.t[n], 3)}`;
      return `${field.name}(${place}) = ${readable(powers ? 10 ** value : value, 3)}`;
    });
    const over = this.panel.plot?.over;
    over?.append(this.marker);
    over?.addEventListener('click', ({ offsetX }) => this.onPick(valueAt(times, offsetX / over.clientWidth)));

    const size = Math.max(...extent(field.rows).map(Math.abs));
    const clipped = !powers && size > 1.5 * Math.max(...ruler.range.map(Math.abs));
    this.panel.describe(scene.title, `${field.name} in colour, with t across and x up`);
    this.panel.footer.textContent = clipped ? `Off the colour scale: values reach ${readable(size)}.` : '';
  }

  mark(time: number): void {
    if (this.scene) this.marker.style.left = `${100 * fractionOf(spread(this.scene.times), time)}%`;
  }
}

/** `reach` is the part of the time axis that the image covers. */
function draw({ ctx, bbox }: uPlot, image: HTMLCanvasElement, map: ColourMap, name: string, reach: number): void {
  const { left, top, width, height } = bbox;
  const pixel = devicePixelRatio;
  ctx.save();
  ctx.imageSmoothingQuality = 'high';
  // The first and last pixel centres lie on the edges.
  ctx.drawImage(image, 0.5, 0.5, image.width - 1, image.height - 1, left, top, reach * width, height);
  if (reach < 1 - 1e-9) {
    ctx.fillStyle = pageColour('bad-tint');
    ctx.fillRect(left + reach * width, top, (1 - reach) * width, height);
    ctx.fillStyle = pageColour('bad');
    ctx.font = `600 ${13 * pixel}px ${FONT}`;
    ctx.textAlign = 'center';
    ctx.textBaseline = 'middle';
    ctx.setTransform(0, -1, 1, 0, left + ((1 + reach) / 2) * width, top + height / 2);
    if ((1 - reach) * width > 14 * pixel) ctx.fillText('overflow', 0, 0);
    ctx.resetTransform();
  }
  const gradient = ctx.createLinearGradient(0, top + height, 0, top);
  for (let stop = 0; stop <= 32; stop++) gradient.addColorStop(stop / 32, css(map(stop / 32)));
  ctx.fillStyle = gradient;
  ctx.fillRect(left + width + BAR.gap * pixel, top, BAR.width * pixel, height);
  ctx.fillStyle = pageColour('muted');
  ctx.font = `${12 * pixel}px ${FONT}`;
  ctx.textAlign = 'left';
  ctx.textBaseline = 'bottom';
  ctx.fillText(name, left + width + BAR.gap * pixel, top - 6 * pixel);
  ctx.strokeStyle = pageColour('line');
  ctx.lineWidth = pixel;
  ctx.strokeRect(left, top, width, height);
  ctx.restore();
}
