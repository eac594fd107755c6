/** Describes one column of a block. */
export interface Feature {
  /** The name that users see: `age`, or `city=Paris` for an indicator. */
  name: string;
  /** The raw column that it came from, which gets the credit in feature importances. */
  source: string;
  /** Set when the values are unordered codes, 0 .. categories - 1, most frequent first. */
  categories?: number;
  /** Set when the values number this many intervals, from 0. */
  buckets?: number;
  /** What each code stands for. */
  labels?: readonly string[];
  /** Set for a principal component. `effects` is its change when each input rises by one standard deviation. */
  mixes?: { input(index: number): Feature; effects(): Map<number, number> };
  /** Set when the value is `offset + Σ factor × feature` of earlier features, to which its weight and importance go back. */
  madeOf?: { offset: number; terms: readonly (readonly [feature: Feature, factor: number])[]; isLinear?: boolean };
}

/** Columns of finite numbers, with NaN for missing. */
export interface DenseBlock {
  kind: 'dense';
  width: number;
  feature(index: number): Feature;
  /**
   * The column may be computed on each call, so that a large table is never held twice. Do not write to it.
   * `spare` is a buffer of one value a row, which may hold the result in place of a new array.
   */
  column(index: number, spare?: Float64Array): Float64Array;
}

/**
 * A compressed sparse row (CSR) matrix: row `r` holds the entries `rowStarts[r]` .. `rowStarts[r + 1] - 1`, and zero elsewhere.
 * A row names an index at most once, in any order. Values are finite.
 */
export interface SparseBlock {
  kind: 'sparse';
  width: number;
  feature(index: number): Feature;
  rowStarts: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

export type NumericBlock = DenseBlock | SparseBlock;

/** The feature matrix that an estimator gets, as blocks side by side. Features are numbered through the blocks in order. */
export interface Matrix {
  rowCount: number;
  blocks: readonly NumericBlock[];
  /** The finite values of the estimator's `offsetCol`, if it has one. */
  offset?: Float64Array;
  /** Set when several fits will get this matrix. They may keep in it what they derive from it, such as bins. */
  memo?: Map<string, unknown>;
}

export function widthOf(blocks: readonly { width: number }[]): number {
  return blocks.reduce((sum, block) => sum + block.width, 0);
}

export function featureAt(blocks: readonly NumericBlock[], index: number): Feature {
  let within = index;
  for (const block of blocks) {
    if (within < block.width) return block.feature(within);
    within -= block.width;
  }
  throw new RangeError(`There is no feature ${index}.`);
}

export function denseBlock(features: readonly Feature[], column: DenseBlock['column']): DenseBlock {
  return { kind: 'dense', width: features.length, feature: (index) => features[index], column };
}

/** Copies a column into `target`. A block that computes its columns writes there directly. */
export function copyColumn(block: DenseBlock, index: number, target: Float64Array): void {
  const values = block.column(index, target);
  if (values !== target) target.set(values);
}

/** A feature that is no linear function of its `parts`. They share its importance, equally unless `shares` is given. */
export function featureFrom(name: string, parts: readonly Feature[], shares?: readonly number[]): Feature {
  const terms = parts.map((part, at) => [part, Math.sqrt(shares?.[at] ?? 1)] as const);
  return { name, source: parts[0].source, madeOf: { offset: 0, terms, isLinear: false } };
}
