/** Counts of rows, indexed by true class and then by predicted class. */
export function confusionMatrix(truth: Float64Array, predicted: Float64Array, classCount: number): number[][] {
  const counts = new Uint32Array(classCount * classCount);
  for (let row = 0; row < truth.length; row++) counts[truth[row] * classCount + predicted[row]]++;
  return Array.from({ length: classCount }, (_, actual) =>
    Array.from(counts.subarray(actual * classCount, (actual + 1) * classCount)),
  );
}
