/** Row weights. They are absent when every row weighs 1. */
export type Weights = Float64Array | undefined;

export function totalWeight(weights: Weights, rowCount: number): number {
  return weights ? weights.reduce((sum, weight) => sum + weight, 0) : rowCount;
}

export function weightedMean(values: Float64Array, weights: Weights): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += (weights ? weights[row] : 1) * values[row];
  return sum / totalWeight(weights, values.length);
}

/** Rescales weights to a mean of 1, so that their unit does not matter. */
export function withUnitMean(weights: Float64Array): Float64Array {
  const mean = totalWeight(weights, weights.length) / weights.length;
  return weights.map((weight) => weight / mean);
}
