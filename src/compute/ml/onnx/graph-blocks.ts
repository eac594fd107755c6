import type { Tensor } from './graph.js';

/** A `DenseBlock` inside a graph. */
export interface DenseGraphBlock {
  kind: 'dense';
  width: number;
  /** double `[N, width]` */
  values: Tensor;
}

/**
 * A `SparseBlock` inside a graph, with rows padded to a common length L of at least 1. Padding has the value 0 and any
 * valid index. An index may repeat within a row, and its values then add up.
 */
export interface SparseGraphBlock {
  kind: 'sparse';
  width: number;
  /** int64 `[N, L]` */
  indices: Tensor;
  /** double `[N, L]` */
  values: Tensor;
}

export type GraphBlock = DenseGraphBlock | SparseGraphBlock;

/** A `StringBlock` inside a graph. */
export interface StringGraphBlock {
  kind: 'strings';
  width: number;
  /** string `[N, width]` */
  values: Tensor;
}

/** A `TokenBlock` inside a graph. */
export interface TokenGraphBlock {
  kind: 'tokens';
  width: 1;
  /** string `[N, L]`, with L at least 1. An empty string is no token. */
  values: Tensor;
}

/** Any block that one stage can pass to the next in a graph. */
export type StageGraphBlock = GraphBlock | StringGraphBlock | TokenGraphBlock;
