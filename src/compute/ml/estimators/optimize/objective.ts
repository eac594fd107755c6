/** The function to minimize is `evaluate(x) + Σ l1[i] |x[i]|`. Variables should be scaled to a curvature near 1. */
export interface Objective {
  /** Returns the smooth part and writes its gradient. Outside its domain it may return NaN or Infinity. */
  evaluate(position: Float64Array, gradient: Float64Array): number;
  /** The non-negative L1 penalty of each variable. */
  l1?: Float64Array;
}

/** `value` includes the L1 term, and `gradient` does not. */
export interface Point {
  position: Float64Array;
  gradient: Float64Array;
  value: number;
}

export function emptyPoint(dimension: number): Point {
  return { position: new Float64Array(dimension), gradient: new Float64Array(dimension), value: NaN };
}

export function evaluatePoint(objective: Objective, point: Point): void {
  const { l1 } = objective;
  const { position } = point;
  let penalty = 0;
  if (l1) for (let index = 0; index < l1.length; index++) penalty += l1[index] * Math.abs(position[index]);
  point.value = objective.evaluate(position, point.gradient) + penalty;
}
