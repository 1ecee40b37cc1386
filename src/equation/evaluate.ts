import { POINTWISE, type PointwiseOp } from '../kernels/pointwise-ops.ts';
import { dependences, fieldFreeParts, prune } from './nodes.ts';
import type { Node, Remainder } from './types.ts';

/** Doubles of working space, shared among the nodes: points go through in blocks that stay in cache. */
const WORKSPACE = 2 ** 15;

function applyToBlock(op: PointwiseOp, out: Float64Array, a: Float64Array, b: Float64Array, count: number): void {
  const apply: (a: number, b: number) => number = POINTWISE[op];
  // The cheap operations get loops of their own, since a call would cost more than they do.
  if (op === 'mul') for (let j = 0; j < count; j++) out[j] = a[j] * b[j];
  else if (op === 'add') for (let j = 0; j < count; j++) out[j] = a[j] + b[j];
  else if (op === 'sub') for (let j = 0; j < count; j++) out[j] = a[j] - b[j];
  else if (op === 'div') for (let j = 0; j < count; j++) out[j] = a[j] / b[j];
  else for (let j = 0; j < count; j++) out[j] = apply(a[j], b[j]);
}

/** The `wanted` nodes at the points `x`, at one time or at a time for each point. They must not depend on the field. */
export function evaluateNodes(
  nodes: Node[],
  wanted: number[],
  x: Float64Array,
  t: number | Float64Array,
): Float64Array[] {
  const { nodes: needed, roots } = prune(nodes, wanted);
  const block = Math.min(x.length, Math.max(64, Math.floor(WORKSPACE / needed.length)));
  const workspace = new Float64Array(block * needed.length);
  const rows = needed.map((node, id) =>
    workspace.subarray(id * block, (id + 1) * block).fill(node.op === 'constant' ? node.value : NaN),
  );
  const results = roots.map(() => new Float64Array(x.length));
  for (let from = 0; from < x.length; from += block) {
    const count = Math.min(block, x.length - from);
    needed.forEach((node, id) => {
      if ('a' in node) applyToBlock(node.op, rows[id], rows[node.a], rows[node.b], count);
      else if (node.op === 'x' || node.op === 't') {
        const input = node.op === 'x' ? x : t;
        if (typeof input === 'number') rows[id].fill(input);
        else rows[id].set(input.subarray(from, from + count));
      }
    });
    for (const [j, root] of roots.entries()) results[j].set(rows[root].subarray(0, count), from);
  }
  return results;
}

/** The coefficients and forcing that vary in space: the maximal field-free nodes that depend on x. */
export function coefficientNodes({ nodes, outputs }: Remainder): number[] {
  const uses = dependences(nodes);
  const roots = outputs.map(({ node }) => node);
  return fieldFreeParts(nodes, uses, roots).filter((id) => uses[id].x);
}
