import { type Attribute, ELEMENT_TYPES, type ElementType, type Graph, type Tensor } from '../../onnx/graph.js';

/** A value in the graph, or a scalar constant. */
export type Term = Tensor | number;

const byGraph = new WeakMap<Graph, GraphMath>();

/** Arithmetic on doubles in a graph. Asking for the same node or constant again gives the one already there. */
export class GraphMath {
  private readonly known = new Map<string, Tensor>();

  private constructor(private readonly graph: Graph) {}

  static of(graph: Graph): GraphMath {
    const math = byGraph.get(graph) ?? new GraphMath(graph);
    byGraph.set(graph, math);
    return math;
  }

  op(operator: string, terms: readonly Term[], attributes: Record<string, Attribute> = {}): Tensor {
    const inputs = terms.map((term) =>
      typeof term === 'number' ? this.once(`${term}`, () => this.graph.scalar(term)) : term,
    );
    return this.once(JSON.stringify([operator, inputs, attributes]), () => this.graph.op(operator, inputs, attributes));
  }

  cast = (x: Tensor, type: ElementType): Tensor => this.op('Cast', [x], { to: ELEMENT_TYPES[type] });
  add = (a: Term, b: Term): Tensor => this.op('Add', [a, b]);
  sub = (a: Term, b: Term): Tensor => this.op('Sub', [a, b]);
  mul = (a: Term, b: Term): Tensor => this.op('Mul', [a, b]);
  div = (a: Term, b: Term): Tensor => this.op('Div', [a, b]);
  neg = (x: Tensor): Tensor => this.op('Neg', [x]);
  abs = (x: Tensor): Tensor => this.op('Abs', [x]);
  floor = (x: Tensor): Tensor => this.op('Floor', [x]);
  sqrt = (x: Tensor): Tensor => this.op('Sqrt', [x]);
  log = (x: Tensor): Tensor => this.op('Log', [x]);
  exp = (x: Tensor): Tensor => this.op('Exp', [x]);
  sin = (x: Tensor): Tensor => this.op('Sin', [x]);
  /** ONNX Runtime 1.23 has no Cos for doubles, so this is 1 - 2 sin²(x / 2), whose error is absolute and not relative. */
  cos = (x: Tensor): Tensor => {
    const sine = this.sin(this.mul(x, 0.5));
    return this.sub(1, this.mul(this.mul(sine, sine), 2));
  };
  floorDiv = (x: Tensor, divisor: number): Tensor => this.floor(this.div(x, divisor));
  floorMod = (x: Tensor, divisor: number): Tensor => this.sub(x, this.mul(this.floorDiv(x, divisor), divisor));

  /** These give bool tensors, and the comparisons are false for NaN. */
  equal = (a: Term, b: Term): Tensor => this.op('Equal', [a, b]);
  less = (a: Term, b: Term): Tensor => this.op('Less', [a, b]);
  isNaN = (x: Tensor): Tensor => this.op('IsNaN', [x]);
  or = (a: Tensor, b: Tensor): Tensor => this.op('Or', [a, b]);

  where = (condition: Tensor, a: Term, b: Term): Tensor => this.op('Where', [condition, a, b]);

  /** `value`, or NaN where one of `sources` is not finite. */
  missingWith(value: Tensor, ...sources: Tensor[]): Tensor {
    return sources.reduce((sum, source) => this.add(sum, this.sub(source, source)), value);
  }

  private once(key: string, create: () => Tensor): Tensor {
    const tensor = this.known.get(key) ?? create();
    this.known.set(key, tensor);
    return tensor;
  }
}
