import { shareStart } from './design';

/**
 * Adds all partial sums into the first, in a fixed order so that rounding is reproducible. Each task takes a range of
 * cells.
 */
export function sumPartials(
  task: usize,
  _thread: usize,
  taskCount: usize,
  partials: usize,
  partialCount: usize,
  partialBytes: usize,
): void {
  const start = partials + (shareStart(task, taskCount, partialBytes >> 4) << 4);
  const end = partials + (shareStart(task + 1, taskCount, partialBytes >> 4) << 4);
  for (let partial: usize = 1; partial < partialCount; partial++) {
    const distance = partial * partialBytes;
    for (let cell = start; cell < end; cell += 16) {
      v128.store(cell, f64x2.add(v128.load(cell), v128.load(cell + distance)));
    }
  }
}
