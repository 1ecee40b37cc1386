import type { Node } from './types.ts';

/** What a node depends on. `time` and `space` are the highest orders of the fields in it, or −1 if it has none. */
export interface Dependence {
  x: boolean;
  t: boolean;
  time: number;
  space: number;
}

export function dependenceOf(node: Node, earlier: Dependence[]): Dependence {
  if ('a' in node) {
    const [a, b] = [earlier[node.a], earlier[node.b]];
    return { x: a.x || b.x, t: a.t || b.t, time: Math.max(a.time, b.time), space: Math.max(a.space, b.space) };
  }
  const { time, space } = node.op === 'field' ? node : { time: -1, space: -1 };
  return { x: node.op === 'x', t: node.op === 't', time, space };
}

export function dependences(nodes: Node[]): Dependence[] {
  const all: Dependence[] = [];
  for (const node of nodes) all.push(dependenceOf(node, all));
  return all;
}

/** `roots` and all that they are made of, in order, without looking inside the nodes that `isLeaf` picks. */
export function reachable(nodes: Node[], roots: number[], isLeaf?: (id: number) => boolean): number[] {
  const found = new Set(roots);
  for (const id of found) {
    const node = nodes[id];
    if ('a' in node && !isLeaf?.(id)) found.add(node.a).add(node.b);
  }
  return [...found].sort((a, b) => a - b);
}

/** Only the nodes that `roots` need, renumbered. */
export function prune(nodes: Node[], roots: number[]): { nodes: Node[]; roots: number[] } {
  const kept = reachable(nodes, roots);
  const places = new Map(kept.map((id, place) => [id, place]));
  const renumber = (id: number) => places.get(id) as number;
  return {
    nodes: kept
      .map((id) => nodes[id])
      .map((node) => ('a' in node ? { ...node, a: renumber(node.a), b: renumber(node.b) } : node)),
    roots: roots.map(renumber),
  };
}

/** The maximal parts of `roots` that do not depend on the field. */
export function fieldFreeParts(nodes: Node[], uses: Dependence[], roots: number[]): number[] {
  const isFree = (id: number) => uses[id].time < 0;
  return reachable(nodes, roots, isFree).filter(isFree);
}
