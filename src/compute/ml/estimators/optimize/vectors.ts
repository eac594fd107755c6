/** Returns the dot product of the first `length` elements. Four accumulators let the additions run in parallel. */
export function dot(left: Float64Array, right: Float64Array, length = left.length): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    a += left[index] * right[index];
    b += left[index + 1] * right[index + 1];
    c += left[index + 2] * right[index + 2];
    d += left[index + 3] * right[index + 3];
  }
  for (; index < length; index++) a += left[index] * right[index];
  return a + b + (c + d);
}

/** target += factor × source, over the first `length` cells. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array, length = target.length): void {
  for (let index = 0; index < length; index++) target[index] += factor * source[index];
}

export function scale(target: Float64Array, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] *= factor;
}

export function subtract(target: Float64Array, left: Float64Array, right: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] = left[index] - right[index];
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest;
}
