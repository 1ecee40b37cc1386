import { POINTWISE, type PointwiseOp } from '../kernels/pointwise-ops.ts';
import { type Dependence, dependenceOf } from './nodes.ts';
import { checkLimit, FORMULA_LIMITS } from './source.ts';
import type { Node } from './types.ts';

/** The ids of the constants 0 and 1 in every graph. */
export const NODE_ZERO = 0;
export const NODE_ONE = 1;

/** Builds real nodes, folding constants and sharing equal nodes, so that equal expressions have equal ids. */
export class Graph {
  readonly nodes: Node[] = [];
  readonly uses: Dependence[] = [];
  /** For a node f(argument) with a derivative rule of its own: f′(argument). */
  readonly slopes = new Map<number, { argument: number; slope: number }>();
  /** The derivatives found so far; null where there is none. */
  readonly derivatives = { x: new Map<number, number | null>(), t: new Map<number, number | null>() };
  /** Factors handled in multiplying out: work that the count of nodes does not see, since equal nodes are shared. */
  factorsHandled = 0;
  private readonly ids = new Map<string, number>();
  private readonly sumsOfSquares = new Set<number>();

  constructor(
    readonly key: string,
    private readonly complexField = false,
  ) {
    this.constant(0);
    this.constant(1);
  }

  intern(node: Node): number {
    const name = Object.values(node).join();
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.nodes.push(node) - 1;
      checkLimit(this.key, 'the number of operations, once expanded,', id, FORMULA_LIMITS.workingNodes);
      this.uses.push(dependenceOf(node, this.uses));
      this.ids.set(name, id);
    }
    return id;
  }

  constant(value: number): number {
    const id = this.intern({ op: 'constant', value });
    if (value >= 0) this.sumsOfSquares.add(id);
    return id;
  }

  field(part: 're' | 'im', time: number, space: number): number {
    checkLimit(this.key, 'the order of a derivative', time + space, FORMULA_LIMITS.derivativeOrder);
    return this.intern({ op: 'field', part, time, space });
  }

  /** Both parts of ∂t^time ∂x^space u. */
  fieldValue(time: number, space: number): [re: number, im: number] {
    return [this.field('re', time, space), this.complexField ? this.field('im', time, space) : NODE_ZERO];
  }

  /** The orders of a value that is just a derivative of u, and not for instance its conjugate. */
  fieldOf([re, im]: readonly number[]): { time: number; space: number } | undefined {
    const node = this.nodes[re];
    return node.op === 'field' && `${this.fieldValue(node.time, node.space)}` === `${[re, im]}` ? node : undefined;
  }

  constantAt(id: number): number | undefined {
    const node = this.nodes[id];
    return node.op === 'constant' ? node.value : undefined;
  }

  apply(op: PointwiseOp, a: number, b = a): number {
    // Zero wins even over an infinity, so that a real value never gains an imaginary part.
    if (op === 'mul' && (a === NODE_ZERO || b === NODE_ZERO)) return NODE_ZERO;
    const [left, right] = [this.constantAt(a), this.constantAt(b)];
    if (left !== undefined && right !== undefined) return this.constant(POINTWISE[op](left, right));
    const simpler = this.simplify(op, a, b) ?? (op === 'mul' || op === 'add' ? this.simplify(op, b, a) : undefined);
    if (simpler !== undefined) return simpler;

    const id = this.intern((op === 'mul' || op === 'add') && a > b ? { op, a: b, b: a } : { op, a, b });
    const squares = this.sumsOfSquares;
    if (op === 'mul' ? a === b : op === 'add' && squares.has(a) && squares.has(b)) squares.add(id);
    return id;
  }

  private simplify(op: PointwiseOp, a: number, b: number): number | undefined {
    const negated = this.argumentOf('neg', b);
    if (op === 'neg') return negated;
    if (op === 'add' || op === 'sub') {
      if (b === NODE_ZERO) return a;
      if (negated !== undefined) return this.apply(op === 'add' ? 'sub' : 'add', a, negated);
      if (op === 'sub' && a === b) return NODE_ZERO;
      if (op === 'sub' && a === NODE_ZERO) return this.apply('neg', b);
    }
    if (op === 'mul' || op === 'div') {
      if (b === NODE_ONE || a === NODE_ZERO) return a;
      if (this.constantAt(b) === -1) return this.apply('neg', a);
      if (negated !== undefined) return this.apply('neg', this.apply(op, a, negated));
    }
    if (op === 'mul' && a === b) {
      // |z|² is a polynomial.
      const [real, squared] = [this.argumentOf('abs', a), this.argumentOf('sqrt', a)];
      if (real !== undefined) return this.apply('mul', real, real);
      if (squared !== undefined && this.sumsOfSquares.has(squared)) return squared;
    }
    return undefined;
  }

  private argumentOf(op: PointwiseOp, id: number): number | undefined {
    const node = this.nodes[id];
    return node.op === op ? node.a : undefined;
  }
}
