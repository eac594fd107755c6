import { addScaled, dot, scale } from './vectors.js';

const MOST_PAIRS = 10;
const FEWEST_PAIRS = 3;
const BUDGET_BYTES = 256 * 2 ** 20;

interface Pair {
  step: Float64Array;
  gradientChange: Float64Array;
  /** step · gradientChange */
  curvature: number;
}

/** The L-BFGS memory: the latest steps and their gradient changes, which approximate the inverse Hessian. */
export class CurvatureHistory {
  private pairs: Pair[] = [];
  private spare?: Pair;
  private readonly capacity: number;
  private newestScale = 1;

  constructor(private readonly dimension: number) {
    const affordable = Math.floor(BUDGET_BYTES / (2 * dimension * Float64Array.BYTES_PER_ELEMENT));
    this.capacity = Math.min(Math.max(affordable, FEWEST_PAIRS), MOST_PAIRS);
  }

  get isEmpty(): boolean {
    return this.pairs.length === 0;
  }

  clear(): void {
    this.pairs = [];
    this.newestScale = 1;
  }

  /** Stores the pair that `write` fills, unless it would make the Hessian approximation indefinite. */
  record(write: (step: Float64Array, gradientChange: Float64Array) => void): void {
    const pair = (this.spare ??= {
      step: new Float64Array(this.dimension),
      gradientChange: new Float64Array(this.dimension),
      curvature: 0,
    });
    write(pair.step, pair.gradientChange);
    pair.curvature = dot(pair.step, pair.gradientChange);
    const squaredChange = dot(pair.gradientChange, pair.gradientChange);
    if (!(squaredChange > 0 && pair.curvature > Number.EPSILON * squaredChange)) return;
    this.newestScale = pair.curvature / squaredChange;
    this.pairs.push(pair);
    this.spare = this.pairs.length > this.capacity ? this.pairs.shift() : undefined;
  }

  /** Computes direction = -H⁻¹ slopes by the L-BFGS two-loop recursion. */
  writeDirection(direction: Float64Array, slopes: Float64Array): void {
    const { pairs } = this;
    const shares = new Float64Array(pairs.length);
    direction.set(slopes);
    for (let age = pairs.length - 1; age >= 0; age--) {
      shares[age] = dot(pairs[age].step, direction) / pairs[age].curvature;
      addScaled(direction, -shares[age], pairs[age].gradientChange);
    }
    scale(direction, -this.newestScale);
    for (const [age, { step, gradientChange, curvature }] of pairs.entries()) {
      addScaled(direction, -shares[age] - dot(gradientChange, direction) / curvature, step);
    }
  }
}
