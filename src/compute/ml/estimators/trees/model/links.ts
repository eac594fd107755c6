import type { Graph, Tensor } from '../../../onnx/graph.js';
import type { Ensemble } from './tree.js';

function normalizeRows(values: Float64Array, width: number, fromLogs: boolean): Float64Array {
  for (let start = 0; start < values.length; start += width) {
    const end = start + width;
    if (fromLogs) {
      let top = -Infinity;
      for (let at = start; at < end; at++) top = Math.max(top, values[at]);
      for (let at = start; at < end; at++) values[at] = Math.exp(values[at] - top);
    }
    let total = 0;
    for (let at = start; at < end; at++) total += values[at];
    for (let at = start; at < end; at++) values[at] /= total;
  }
  return values;
}

/** Turns `[rows, outputs]` sums into a new array of predictions. */
export function applyLink({ link, base, trees }: Ensemble, sums: Float64Array): Float64Array {
  if (link === 'value') return sums.slice();
  if (link === 'log') return sums.map(Math.exp);
  if (link === 'classShares' || link === 'softmax') return normalizeRows(sums.slice(), base.length, link === 'softmax');
  const pairs = new Float64Array(2 * sums.length);
  for (let row = 0; row < sums.length; row++) {
    pairs[2 * row] = link === 'logistic' ? 0 : trees.length - sums[row];
    pairs[2 * row + 1] = sums[row];
  }
  return normalizeRows(pairs, 2, link === 'logistic');
}

/** Adds the computation of `applyLink` to an ONNX graph. */
export function addLink({ link, trees }: Ensemble, graph: Graph, sums: Tensor): Tensor {
  switch (link) {
    case 'value':
      return sums;
    case 'log':
      return graph.op('Exp', [sums]);
    case 'positiveShare': {
      const count = graph.scalar(trees.length);
      return graph.op('Div', [graph.concat([graph.op('Sub', [count, sums]), sums]), count]);
    }
    case 'classShares':
      return graph.op('Div', [sums, graph.op('ReduceSum', [sums, graph.int64s([1])])]);
    case 'logistic':
      return graph.op('Softmax', [graph.op('Mul', [sums, graph.doubles([0, 1])])], { axis: 1 });
    case 'softmax':
      return graph.op('Softmax', [sums], { axis: 1 });
  }
}
