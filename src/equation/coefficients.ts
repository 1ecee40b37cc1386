import { evaluateNodes } from './evaluate.ts';
import type { Graph } from './graph.ts';
import { fieldFreeParts, prune } from './nodes.ts';
import type { Node } from './types.ts';

/** Where and when the equation holds. */
export interface Region {
  domain: [number, number];
  startTime: number;
  endTime: number;
}

/** Points of a region, each coordinate as a fraction of its range. */
export type Point = [x: number, t: number];

const GOLDEN = (Math.sqrt(5) - 1) / 2;
const list = <T>(length: number, item: (j: number) => T): T[] => Array.from({ length }, (_, j) => item(j));

/** Points that fill a region evenly, and that miss its edges and any round position or period. */
export const scatter = (count: number): Point[] => list(count, (j) => [(j + GOLDEN) / count, ((j + 1) * GOLDEN) % 1]);

let surveyPoints: Point[] | undefined;
/** The scattered points, and round ones along the first, middle and last time. */
function survey(): Point[] {
  surveyPoints ??= [...scatter(2048), ...[0, 0.5, 1].flatMap((t) => list(257, (j): Point => [j / 256, t]))];
  return surveyPoints;
}

function coordinates({ domain: [a, b], startTime, endTime }: Region, points: Point[]): [Float64Array, Float64Array] {
  const [x, t] = [new Float64Array(points.length), new Float64Array(points.length)];
  points.forEach((point, j) => {
    x[j] = a * (1 - point[0]) + b * point[0];
    t[j] = startTime * (1 - point[1]) + endTime * point[1];
  });
  return [x, t];
}

export const sample = (nodes: Node[], id: number, region: Region, points: Point[]): Float64Array =>
  evaluateNodes(nodes, [id], ...coordinates(region, points))[0];

export function rangeOf(graph: Graph, id: number, region: Region): [least: number, greatest: number] {
  const values = sample(graph.nodes, id, region, survey());
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

const indexOfLargest = (values: Float64Array): number =>
  values.reduce((best, value, j) => (Math.abs(value) > Math.abs(values[best] || 0) ? j : best), 0);

const brief = (value: number): number => Number(value.toPrecision(4));

/** Describes a place where a field-free node is not finite, if there is one. */
export function findSingularity({ nodes, uses }: Graph, id: number, region: Region): string | undefined {
  const axes = [0, 1].filter((axis) => (axis ? uses[id].t : uses[id].x));
  const describe = (point: Point) =>
    axes.map((axis) => ` at ${'xt'[axis]} = ${brief(coordinates(region, [point])[axis][0])}`).join(',');
  const points = axes.length ? survey() : scatter(1);
  const values = sample(nodes, id, region, points);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) return describe(points[bad]);

  // A pole between samples: close in on the largest value, and see whether it stands far above its nearest neighbours.
  for (const axis of axes) {
    let peak = points[indexOfLargest(values)];
    const moved = (step: number) => peak.with(axis, peak[axis] + step) as Point;
    for (let step = 2 ** -10; step > 1e-14; step /= 16) {
      const line = list(33, (j) => moved((j - 16) * step)).filter((point) => point[axis] >= 0 && point[axis] <= 1);
      peak = line[indexOfLargest(sample(nodes, id, region, line))];
    }
    const [top, before, after] = sample(nodes, id, region, [0, -1e-9, 1e-9].map(moved)).map(Math.abs);
    if (top === Infinity || top > 10 * Math.max(before, after)) return describe(peak);
  }
  return undefined;
}

/** A jump smaller than this, relative to the largest value, is not worth a warning. */
const NEGLIGIBLE_JUMP = 1e-6;

function jumpOf(nodes: Node[], id: number, region: Region): string | undefined {
  // Just inside the ends, where a function such as mod(x, L) has not yet wrapped.
  const ends = scatter(8).flatMap(([, t]): Point[] => [1 - 1e-12, 1e-12].map((x) => [x, t]));
  const values = sample(nodes, id, region, [...ends, ...scatter(256)]);
  const negligible = NEGLIGIBLE_JUMP * Math.abs(values[indexOfLargest(values)]);
  const at = ends.findIndex((_, j) => j % 2 === 0 && !(Math.abs(values[j] - values[j + 1]) <= negligible));
  if (at < 0) return undefined;
  const [last, first] = values.slice(at, at + 2).map((value) => (Math.abs(value) < negligible ? 0 : brief(value)));
  return `from ${last} at x = ${brief(region.domain[1])} to ${first} at x = ${brief(region.domain[0])}`;
}

/** Describes the jump of a coefficient in a node across the ends of the period, if it has one. */
export function findJump(graph: Graph, id: number, region: Region): string | undefined {
  if (!graph.uses[id].x) return undefined;
  // sin(x + u) is periodic although x is not, so first try the whole node on a constant field.
  const { nodes, roots } = prune(graph.nodes, [id]);
  const frozen = nodes.map(
    (node, j): Node => (node.op === 'field' ? { op: 'constant', value: GOLDEN ** (1 + (j % 5)) } : node),
  );
  if (!jumpOf(frozen, roots[0], region)) return undefined;
  return fieldFreeParts(graph.nodes, graph.uses, [id])
    .map((part) => jumpOf(graph.nodes, part, region))
    .find(Boolean);
}
