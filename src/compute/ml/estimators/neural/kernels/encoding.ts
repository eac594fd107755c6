import { shareStart } from '../../linear/kernels/design';
import { Encoder, rowAt } from './encoder';
import { addScaled } from './lanes';

/** Copies the dense inputs of the task's rows to `encoded`, and sums the lines of their sparse inputs there. */
export function encodeRows(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  batch: usize,
  batchRows: usize,
): void {
  const encoder = changetype<Encoder>(header);
  const denseBytes = encoder.denseBytes;
  const rowBytes = encoder.rowBytes;
  const last = shareStart(task + 1, taskCount, batchRows);
  for (let index = shareStart(task, taskCount, batchRows); index < last; index++) {
    const row = rowAt(batch, index);
    const target = encoder.encoded + index * rowBytes;
    const source = encoder.dense + row * denseBytes;
    for (let at: usize = 0; at < denseBytes; at += 16) v128.store(target + at, v128.load(source + at));
    for (let at = denseBytes; at < rowBytes; at += 16) v128.store(target + at, f32x4.splat(0));
    for (let entry = encoder.rowStart(row), end = encoder.rowStart(row + 1); entry < end; entry++) {
      addScaled(
        target + encoder.placeOf(entry),
        v128.load32_splat(encoder.values + (entry << 2)),
        encoder.parameters + encoder.lineOf(entry),
        encoder.lineBytes,
      );
    }
  }
}

/** Adds to the table's gradient. Each task takes a part of every line, so that all sums have a fixed order. */
export function addSparseGradient(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  batch: usize,
  batchRows: usize,
): void {
  const encoder = changetype<Encoder>(header);
  const start = shareStart(task, taskCount, encoder.lineBytes >> 4) << 4;
  const bytes = (shareStart(task + 1, taskCount, encoder.lineBytes >> 4) << 4) - start;
  for (let index: usize = 0; index < batchRows; index++) {
    const row = rowAt(batch, index);
    const slopes = encoder.slopes + index * encoder.rowBytes + start;
    for (let entry = encoder.rowStart(row), end = encoder.rowStart(row + 1); entry < end; entry++) {
      addScaled(
        encoder.gradient + encoder.lineOf(entry) + start,
        v128.load32_splat(encoder.values + (entry << 2)),
        slopes + encoder.placeOf(entry),
        bytes,
      );
    }
  }
}
