/** Below this length, the built-in sort is as fast as another bucket pass. */
const MIN_BUCKETED = 64;
/** The buckets are few enough for their write positions to stay in the CPU cache. */
const MAX_BUCKETS = 2048;
/** Values that equal-width buckets cannot separate in this many rounds go to the built-in sort. */
const MAX_ROUNDS = 6;
const MAX_INSERTED = 24;

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let index = start + 1; index < end; index++) {
    const value = values[index];
    let place = index;
    for (; place > start && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

/** Sorts finite values in place by buckets, which beats the built-in sort on long columns. `spare` is at least as long. */
export function sortDoubles(values: Float64Array, spare?: Float64Array, rounds = MAX_ROUNDS): Float64Array {
  const count = values.length;
  if (count < MIN_BUCKETED || rounds === 0) return values.sort();
  let min = values[0];
  let max = min;
  for (let index = 1; index < count; index++) {
    if (values[index] < min) min = values[index];
    if (values[index] > max) max = values[index];
  }
  if (min === max) return values;
  const buckets = Math.min(MAX_BUCKETS, count);
  const scale = (buckets - 1) / (max - min);
  if (scale === 0 || scale === Infinity) return values.sort();

  spare ??= new Float64Array(count);
  // Each entry moves from its bucket's start to its end as the bucket fills.
  const next = new Int32Array(buckets + 1);
  for (let index = 0; index < count; index++) next[(((values[index] - min) * scale) | 0) + 1]++;
  for (let bucket = 1; bucket < buckets; bucket++) next[bucket] += next[bucket - 1];
  for (let index = 0; index < count; index++) spare[next[((values[index] - min) * scale) | 0]++] = values[index];
  values.set(spare.subarray(0, count));
  for (let bucket = 0, start = 0; bucket < buckets; start = next[bucket++]) {
    if (next[bucket] - start <= MAX_INSERTED) insertionSort(values, start, next[bucket]);
    else sortDoubles(values.subarray(start, next[bucket]), spare, rounds - 1);
  }
  return values;
}
