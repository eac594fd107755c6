import { EigenvalueDecomposition } from 'ml-matrix';
import { widthOf, type Matrix } from '../../data/matrix.js';
import { dot } from '../../estimators/optimize/vectors.js';
import { Random } from '../../data/random.js';
import { withoutUnusedColumns } from '../../onnx/sparse-blocks.js';

/** Up to this width the whole covariance matrix is decomposed. Wider data uses randomized subspace iteration. */
export const EXACT_WIDTH = 256;
const SPARE_VECTORS = 12;
const MAX_ITERATIONS = 20;
const CONVERGED = 1e-8;
/** A variance below this share of the largest is rounding, and its direction arbitrary. */
const NEGLIGIBLE = 1e-14;
const SCORE_CELLS = 2 ** 24;

function addMultiple(target: Float64Array, source: Float64Array, factor: number): void {
  if (factor !== 0) for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

function center(values: Float64Array): Float64Array {
  // The mean is taken relative to the first value, so that a constant column is centered to exactly 0.
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  return values.map((value) => value - mean);
}

/** Calls `dense` with each centered dense column, and `sparse` with each stored entry. */
function scan(
  { blocks }: Matrix,
  dense: (feature: number, values: Float64Array) => void,
  sparse: (feature: number, row: number, value: number) => void,
): void {
  let first = 0;
  for (const block of blocks) {
    if (block.kind === 'dense') {
      for (let column = 0; column < block.width; column++) dense(first + column, center(block.column(column)));
    } else {
      const { rowStarts, indices, values } = block;
      for (let row = 0; row + 1 < rowStarts.length; row++) {
        for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) sparse(first + indices[at], row, values[at]);
      }
    }
    first += block.width;
  }
}

/** The scatter matrix times each vector, without forming it. Centering the projections centers the sparse columns too. */
function scatterTimes(matrix: Matrix, vectors: readonly Float64Array[]): Float64Array[] {
  const batchSize = Math.max(1, Math.floor(SCORE_CELLS / matrix.rowCount));
  if (vectors.length > batchSize)
    return [...scatterTimes(matrix, vectors.slice(0, batchSize)), ...scatterTimes(matrix, vectors.slice(batchSize))];
  const raw = vectors.map(() => new Float64Array(matrix.rowCount));
  scan(
    matrix,
    (feature, values) => vectors.forEach((vector, at) => addMultiple(raw[at], values, vector[feature])),
    (feature, row, value) => {
      for (let at = 0; at < raw.length; at++) raw[at][row] += value * vectors[at][feature];
    },
  );
  const scores = raw.map(center);
  const products = vectors.map(({ length }) => new Float64Array(length));
  scan(
    matrix,
    (feature, values) => products.forEach((product, at) => (product[feature] = dot(values, scores[at]))),
    (feature, row, value) => {
      for (let at = 0; at < scores.length; at++) products[at][feature] += value * scores[at][row];
    },
  );
  return products;
}

/** Gram-Schmidt, twice for accuracy. A vector that adds no direction is dropped. */
function orthonormalize(vectors: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = Math.sqrt(dot(vector, vector));
    for (const earlier of [...basis, ...basis]) addMultiple(vector, earlier, -dot(vector, earlier));
    const norm = Math.sqrt(dot(vector, vector));
    if (norm > NEGLIGIBLE * before) basis.push(vector.map((value) => value / norm));
  }
  return basis;
}

/** The eigenvectors within the span of `basis`, as weights on it, by falling eigenvalue. */
function decompose(
  basis: readonly Float64Array[],
  products: readonly Float64Array[],
): { value: number; weights: number[] }[] {
  if (basis.length === 0) return [];
  const projected = basis.map((vector) => products.map((product) => dot(vector, product)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, at) => ({ value, weights: eigenvectorMatrix.getColumn(at) }))
    .sort((a, b) => b.value - a.value);
}

function withLargestPositive(axis: Float64Array): Float64Array {
  const largest = axis.reduce((best, value) => (Math.abs(value) > Math.abs(best) ? value : best), 0);
  return largest < 0 ? axis.map((value) => -value) : axis;
}

function leadingAxes(matrix: Matrix, k: number, seed: number): Float64Array[] {
  const width = widthOf(matrix.blocks);
  const isExact = width <= Math.max(EXACT_WIDTH, k + SPARE_VECTORS);
  const random = new Random(seed);
  const vectorsOf = (count: number, cell: (vector: number, feature: number) => number): Float64Array[] =>
    Array.from({ length: count }, (_, vector) => new Float64Array(width).map((_, feature) => cell(vector, feature)));

  let basis = isExact
    ? vectorsOf(width, (vector, feature) => Number(vector === feature))
    : orthonormalize(
        scatterTimes(
          matrix,
          vectorsOf(k + SPARE_VECTORS, () => random.normal()),
        ),
      );
  for (let iteration = 1, captured = 0; ; iteration++) {
    const products = scatterTimes(matrix, basis);
    const leading = decompose(basis, products).slice(0, k);
    const previous = captured;
    captured = leading.reduce((sum, { value }) => sum + value, 0);
    if (isExact || iteration === MAX_ITERATIONS || !(captured - previous > CONVERGED * captured)) {
      return Array.from({ length: k }, (_, at) => {
        const axis = new Float64Array(width);
        if (leading[at]?.value > NEGLIGIBLE * leading[0]?.value)
          leading[at].weights.forEach((weight, index) => addMultiple(axis, basis[index], weight));
        return withLargestPositive(axis);
      });
    }
    basis = orthonormalize(products);
  }
}

/** The `k` unit directions of most variance, largest first. Where the data has fewer, the rest are zero vectors. */
export function principalAxes({ rowCount, blocks }: Matrix, k: number, seed: number): Float64Array[] {
  const compacted = blocks.map(withoutUnusedColumns);
  return leadingAxes({ rowCount, blocks: compacted.map(({ block }) => block) }, k, seed).map((compact) => {
    const axis = new Float64Array(widthOf(blocks));
    let [first, next] = [0, 0];
    compacted.forEach(({ used }, at) => {
      for (const column of used) axis[first + column] = compact[next++];
      first += blocks[at].width;
    });
    return axis;
  });
}
