// ONNX Runtime has no Erf for doubles, so JavaScript and the graph both compute the normal tail Φ(-x) as exp(-x² / 2) ×
// P((x - 4) / (x + 4)).
import type { Graph, Tensor } from '../../../onnx/graph.js';

const PIVOT = 4;
/** Beyond this distance the tail is below 1e-17, and is treated as constant. */
const FARTHEST = 8.5;
/** The coefficients of P, lowest power first. P interpolates at Chebyshev nodes for x from 0 to FARTHEST. */
const TAIL = [
  0.09441064130196863, -0.1703977215483735, 0.1243792553394189, -0.07170740734758538, 0.030864804086925667,
  -0.00849209515890663, 0.0005075629264438577, 0.000638809941672231, -0.00018719920052990898, -4.554426935378625e-5,
  2.8754229246737024e-5, 4.7397608720197506e-6, -4.4967770981342314e-6, -1.3810945042934835e-6, 1.718864696283636e-7,
  9.350903291223069e-8,
];

export function normalDensity(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

export function normalCdf(x: number): number {
  const distance = Math.min(Math.abs(x), FARTHEST);
  const ratio = (distance - PIVOT) / (distance + PIVOT);
  let sum = 0;
  for (let power = TAIL.length - 1; power >= 0; power--) sum = sum * ratio + TAIL[power];
  const tail = sum * Math.exp((-distance * distance) / 2);
  return x < 0 ? tail : 1 - tail;
}

/** Adds `normalCdf` to an ONNX graph. `x` is double `[N, 1]`. */
export function addNormalCdf(graph: Graph, x: Tensor): Tensor {
  const distance = graph.opKeepingNaN('Min', [graph.op('Abs', [x]), graph.scalar(FARTHEST)]);
  const pivot = graph.scalar(PIVOT);
  const ratio = graph.op('Div', [graph.op('Sub', [distance, pivot]), graph.op('Add', [distance, pivot])]);
  const powers = graph.op('Pow', [ratio, graph.doubles([...TAIL.keys()])]);
  const sum = graph.op('MatMul', [powers, graph.doubles(TAIL, [TAIL.length, 1])]);
  const exponent = graph.op('Mul', [graph.op('Mul', [distance, distance]), graph.scalar(-0.5)]);
  const tail = graph.op('Mul', [sum, graph.op('Exp', [exponent])]);
  return graph.op('Where', [graph.op('Less', [x, graph.scalar(0)]), tail, graph.op('Sub', [graph.scalar(1), tail])]);
}
