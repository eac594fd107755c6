import type { TokenGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import type { Pattern } from './patterns/pattern.js';

export const tokenGraphBlock = (values: Tensor): TokenGraphBlock => ({ kind: 'tokens', width: 1, values });

export const textConstant = (graph: Graph, text: string): Tensor => graph.constant([text], []);

export function isBlank(graph: Graph, tokens: Tensor): Tensor {
  return graph.op('Equal', [tokens, textConstant(graph, '')]);
}

export function isToken(graph: Graph, tokens: Tensor): Tensor {
  return graph.op('Not', [isBlank(graph, tokens)]);
}

export function blankWhere(graph: Graph, condition: Tensor, tokens: Tensor): Tensor {
  return graph.op('Where', [condition, textConstant(graph, ''), tokens]);
}

/** `[N, 1]` empty strings, for a value of N rows. */
export function blankColumn(graph: Graph, rows: Tensor): Tensor {
  const shape = graph.op('Concat', [graph.op('Shape', [rows], { end: 1 }), graph.int64s([1])], { axis: 0 });
  return graph.op('Expand', [textConstant(graph, ''), shape]);
}

export function sliceColumns(
  graph: Graph,
  value: Tensor,
  start: number,
  end = Number.MAX_SAFE_INTEGER,
  step = 1,
): Tensor {
  return graph.op('Slice', [value, ...[start, end, 1, step].map((bound) => graph.int64s([bound]))]);
}

/** Cuts each text, in row-major order, into a row of matches or gaps. A blank ends each row, as the Tokenizer may give no column. */
export function cutTexts(graph: Graph, texts: Tensor, { portable }: Pick<Pattern, 'portable'>, gaps: boolean): Tensor {
  const flat = graph.op('Reshape', [texts, graph.int64s([-1])]);
  const tokens = graph.op('com.microsoft.Tokenizer', [flat], {
    mark: 0,
    mincharnum: 1,
    pad_value: '',
    ...(gaps ? { separators: { strings: [portable] } } : { tokenexp: portable }),
  });
  return graph.concat([tokens, blankColumn(graph, flat)]);
}
