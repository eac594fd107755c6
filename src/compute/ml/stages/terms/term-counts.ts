import { z } from 'zod';
import type { TokenBlock } from '../../data/blocks.js';
import type { Feature, SparseBlock } from '../../data/matrix.js';
import type { SparseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { totalsInGraph } from '../../onnx/sparse-blocks.js';
import type { BlockTransform } from '../stage.js';
import { isToken } from '../text/token-graph.js';

export const countingParams = {
  binary: z.boolean().default(false).describe('Gives 1 for a term that occurs, however often.'),
  sublinear: z.boolean().default(false).describe('Gives 1 + ln of the count, so that repeats weigh less.'),
};

export interface Counting {
  binary: boolean;
  sublinear: boolean;
  /** The minimum term frequency: a count, or below 1 a share of the row's tokens. */
  minTF: number;
}

/** Gives each token a column, or -1 for none. */
export interface TermIndex {
  width: number;
  feature: (index: number) => Feature;
  indexOf: (token: string) => number;
  /** Adds the int64 column indices, with -1 for padding. */
  indicesInGraph: (graph: Graph, tokens: Tensor) => Tensor;
}

/** How often each entry of the vocabulary occurs. */
export function totalCounts({ ids, vocabulary }: TokenBlock): Int32Array {
  const totals = new Int32Array(vocabulary.length);
  for (let at = 0; at < ids.length; at++) totals[ids[at]]++;
  return totals;
}

function countTerms(
  block: TokenBlock,
  { width, feature, indexOf }: TermIndex,
  { binary, sublinear, minTF }: Counting,
): SparseBlock {
  const { ids } = block;
  const indexOfId = Int32Array.from(block.vocabulary, indexOf);
  const rowStarts = new Int32Array(block.rowStarts.length);
  const indices = new Int32Array(ids.length);
  const values = new Float64Array(ids.length);
  const counts = new Int32Array(width);
  let kept = 0;
  for (let row = 1; row < rowStarts.length; row++) {
    const start = block.rowStarts[row - 1];
    const end = block.rowStarts[row];
    const least = minTF < 1 ? minTF * (end - start) : minTF;
    let seen = kept;
    for (let at = start; at < end; at++) {
      const index = indexOfId[ids[at]];
      if (index >= 0 && counts[index]++ === 0) indices[seen++] = index;
    }
    for (let at = kept; at < seen; at++) {
      const count = counts[indices[at]];
      counts[indices[at]] = 0;
      if (count < least) continue;
      indices[kept] = indices[at];
      values[kept++] = binary || count === 1 ? 1 : sublinear ? 1 + Math.log(count) : count;
    }
    rowStarts[row] = kept;
  }
  return {
    kind: 'sparse',
    width,
    feature,
    rowStarts,
    indices: indices.subarray(0, kept),
    values: values.subarray(0, kept),
  };
}

function leastCountInGraph(graph: Graph, tokens: Tensor, minTF: number): Tensor {
  if (minTF >= 1) return graph.scalar(minTF);
  const lengths = graph.op('ReduceSum', [graph.cast(isToken(graph, tokens), 'double'), graph.int64s([1])]);
  return graph.op('Max', [graph.op('Mul', [lengths, graph.scalar(minTF)]), graph.scalar(1)]);
}

function countTermsInGraph(
  graph: Graph,
  tokens: Tensor,
  { width, indicesInGraph }: TermIndex,
  counting: Counting,
): SparseGraphBlock {
  const found = indicesInGraph(graph, tokens);
  const zero = graph.int64s([0], []);
  const isKnown = graph.op('GreaterOrEqual', [found, zero]);
  const indices = graph.op('Max', [found, zero]);
  const withValues = (values: Tensor): SparseGraphBlock => ({ kind: 'sparse', width, indices, values });
  const { binary, sublinear, minTF } = counting;
  // Plain counts need no counting, as the values of a repeated index add up.
  const occurrences = withValues(graph.cast(isKnown, 'double'));
  if (!binary && !sublinear && (minTF === 0 || minTF === 1)) return occurrences;

  const counts = totalsInGraph(graph, occurrences);
  const isFrequent = graph.op('GreaterOrEqual', [counts, leastCountInGraph(graph, tokens, minTF)]);
  const kept = graph.cast(isFrequent, 'double');
  if (binary) return withValues(kept);
  if (!sublinear) return withValues(graph.op('Mul', [kept, counts]));
  const one = graph.scalar(1);
  return withValues(graph.op('Mul', [kept, graph.op('Add', [one, graph.op('Log', [graph.op('Max', [counts, one])])])]));
}

export function termCounter(index: TermIndex, counting: Counting): BlockTransform<'tokens'> {
  return {
    transform: (block) => [countTerms(block, index, counting)],
    addToGraph: (graph, { values }) => [countTermsInGraph(graph, values, index, counting)],
  };
}
