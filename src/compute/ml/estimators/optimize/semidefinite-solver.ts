import { addScaled, dot, scale } from './vectors.js';

/** With a unit diagonal, a pivot this small is rounding error: its variable is linearly dependent on the others. */
const SMALLEST_PIVOT = 1e-12;

/**
 * Solves A x = b by pivoted Cholesky factorization, for a symmetric positive semidefinite A whose diagonal is near 1.
 * When A is singular it gives the minimum-norm solution, so that collinear variables share an effect evenly.
 */
export class SemidefiniteSolver {
  /** The linearly independent variables, in pivot order. */
  private readonly pivots: number[] = [];
  /** Each variable's row of the Cholesky factor, with one value per pivot. */
  private readonly factor: Float64Array[];
  /** An orthonormal basis of the null space. */
  private readonly nullSpace: Float64Array[] = [];

  constructor(matrix: readonly Float64Array[]) {
    this.factor = matrix.map(() => new Float64Array(matrix.length));
    for (const dependent of this.factorize(matrix)) this.extendNullSpace(dependent);
  }

  get rank(): number {
    return this.pivots.length;
  }

  solve(right: Float64Array): Float64Array {
    const reduced = new Float64Array(this.rank);
    for (const [step, pivot] of this.pivots.entries()) {
      const row = this.factor[pivot];
      reduced[step] = (right[pivot] - dot(row, reduced, step)) / row[step];
    }
    const solution = this.substituteBack(reduced);
    this.removeNullPart(solution);
    return solution;
  }

  /** Returns the variables that were left without a pivot. */
  private factorize(matrix: readonly Float64Array[]): number[] {
    const { factor, pivots } = this;
    const residuals = matrix.map((row, index) => row[index]);
    let open = [...matrix.keys()];
    while (open.length > 0) {
      const pivot = open.reduce((best, index) => (residuals[index] > residuals[best] ? index : best));
      if (!(residuals[pivot] > SMALLEST_PIVOT)) break;
      const step = pivots.push(pivot) - 1;
      const root = (factor[pivot][step] = Math.sqrt(residuals[pivot]));
      open = open.filter((index) => index !== pivot);
      for (const index of open) {
        factor[index][step] = (matrix[pivot][index] - dot(factor[index], factor[pivot], step)) / root;
        residuals[index] -= factor[index][step] ** 2;
      }
    }
    return open;
  }

  /** Solves Lᵀ x = reduced, and overwrites `reduced`. Dependent variables get 0. */
  private substituteBack(reduced: Float64Array): Float64Array {
    const solution = new Float64Array(this.factor.length);
    for (let step = this.rank - 1; step >= 0; step--) {
      const pivot = this.pivots[step];
      solution[pivot] = reduced[step] / this.factor[pivot][step];
      addScaled(reduced, -solution[pivot], this.factor[pivot], step);
    }
    return solution;
  }

  private extendNullSpace(dependent: number): void {
    const vector = this.substituteBack(this.factor[dependent].slice(0, this.rank));
    vector[dependent] = -1;
    this.removeNullPart(vector);
    scale(vector, 1 / Math.sqrt(dot(vector, vector)));
    this.nullSpace.push(vector);
  }

  private removeNullPart(vector: Float64Array): void {
    for (const basis of this.nullSpace) addScaled(vector, -dot(vector, basis), basis);
  }
}
