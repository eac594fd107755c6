import type { Graph, Tensor } from '../onnx/graph.js';
import type { Expression, Step } from './functions/expression.js';
import { definitionOf } from './functions/index.js';
import { GraphMath } from './functions/graph-math.js';

/** Each method returns a `[N, 1]` tensor, and the same one for the same name. */
export interface ExpressionInputs {
  number(name: string): Tensor;
  string(name: string): Tensor;
}

/**
 * A user's constant, repeated for every row. ONNX Runtime's optimizer rewrites arithmetic on scalar constants: it drops
 * a factor that is 1 once rounded to a float, and turns 1 / x * y into y / x.
 */
function addConstant(g: GraphMath, value: number, steps: readonly Step[], inputs: ExpressionInputs): Tensor {
  const [{ kind, column }] = steps.filter((step) => 'column' in step);
  const rows = kind === 'column' ? inputs.number(column) : inputs.string(column);
  return g.op('Expand', [value, g.op('Shape', [rows])]);
}

function addOneOf(g: GraphMath, strings: Tensor, values: readonly string[]): Tensor {
  const answers = g.op('ai.onnx.ml.LabelEncoder', [strings], {
    keys_strings: { strings: ['', ...values] },
    values_floats: { floats: [NaN, ...values.map(() => 1)] },
    default_float: { float: 0 },
  });
  return g.cast(answers, 'double');
}

function addCall(g: GraphMath, name: string, args: readonly Tensor[]): Tensor {
  const definition = definitionOf(name);
  const result = definition.graph(g, ...args);
  return definition.staysFinite ? result : g.missingWith(result, result);
}

/** Adds the nodes that compute an expression, and returns double `[N, 1]`. */
export function addExpression(graph: Graph, { steps }: Expression, inputs: ExpressionInputs): Tensor {
  const g = GraphMath.of(graph);
  const tensors: Tensor[] = [];
  const addStep = (step: Step): Tensor => {
    switch (step.kind) {
      case 'constant':
        return addConstant(g, step.value ?? NaN, steps, inputs);
      case 'column':
        return g.missingWith(inputs.number(step.column), inputs.number(step.column));
      case 'oneOf':
        return addOneOf(g, inputs.string(step.column), step.values);
      case 'sameText': {
        const [a, b] = [inputs.string(step.column), inputs.string(step.other)];
        return g.missingWith(g.cast(g.equal(a, b), 'double'), addOneOf(g, a, []), addOneOf(g, b, []));
      }
      case 'call':
        return addCall(
          g,
          step.name,
          step.args.map((arg) => tensors[arg]),
        );
    }
  };
  for (const step of steps) tensors.push(addStep(step));
  return tensors[steps.length - 1];
}
