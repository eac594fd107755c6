import type { ColumnSurvey } from '../types/column-survey.js';
import { BATCH_ROWS, type ColumnBatch, type ColumnWriter } from '../types/column-writer.js';
import { RowBlock } from './row-block.js';
import type { Rows } from '../records/table-source.js';

export interface Batch {
  /** The number of rows. It is 0 in the batch that marks the end of the file. */
  rowCount: number;
  columns: ColumnBatch[];
  /** For each column, true if the batch has no missing value. */
  complete: boolean[];
  /** The batch's approximate size in memory. */
  bytes: number;
}

/** The size limit of one batch and of the whole queue. It is about one Parquet row group. */
export const BUFFER_BYTES = 32 << 20;
const TURN_MILLISECONDS = 20;

/** Converts rows in batches, and prefetches batches while DuckDB's thread encodes the earlier ones. */
export class BatchQueue {
  /** The error that stopped the conversion. It is kept here because DuckDB would rethrow only its message. */
  failure: Error | undefined;

  private readonly ready: Batch[] = [];
  private readonly block = new RowBlock();
  private readyBytes = 0;
  private finished = false;
  private nextTurn: NodeJS.Timeout | undefined;

  constructor(
    private readonly rows: Rows,
    private readonly writers: ColumnWriter[],
    private readonly surveys: ColumnSurvey[] | undefined,
  ) {}

  take(): Batch {
    if (this.ready.length === 0) this.produce();
    if (this.failure) throw this.failure;
    const batch = this.ready.shift() ?? { rowCount: 0, columns: [], complete: [], bytes: 0 };
    this.readyBytes -= batch.bytes;
    this.workAhead();
    return batch;
  }

  stop(): void {
    this.finished = true;
    clearTimeout(this.nextTurn);
  }

  private workAhead(): void {
    clearTimeout(this.nextTurn);
    if (this.finished || this.readyBytes >= BUFFER_BYTES) return;
    // The timer lets DuckDB drain the queue first, as each `take` resets it.
    this.nextTurn = setTimeout(() => {
      const until = performance.now() + TURN_MILLISECONDS;
      while (!this.finished && this.readyBytes < BUFFER_BYTES && performance.now() < until) this.produce();
      this.workAhead();
    }, 1);
  }

  private produce(): void {
    if (this.finished) return;
    try {
      const batch = this.convertRows();
      this.ready.push(batch);
      this.readyBytes += batch.bytes;
      this.finished = batch.rowCount === 0;
    } catch (error) {
      this.failure = error as Error;
      this.finished = true;
    }
  }

  private convertRows(): Batch {
    const { rows, writers, surveys, block } = this;
    const firstByte = rows.bytesRead;
    const missingBefore = writers.map(({ missing }) => missing);
    let rowCount = 0;
    while (rowCount < BATCH_ROWS && rows.bytesRead - firstByte < BUFFER_BYTES && block.fill(rows)) {
      for (const [field, writer] of writers.entries()) block.write(field, writer, rowCount, surveys?.[field]);
      // Trailing columns that were empty in the sample are not written, but are surveyed in case later rows fill them.
      surveys?.slice(writers.length).forEach((survey, index) => block.survey(writers.length + index, survey));
      rowCount += block.size;
    }
    const bytes = Math.max(rows.bytesRead - firstByte, rowCount * writers.length * Float64Array.BYTES_PER_ELEMENT);
    const columns = writers.map((writer) => writer.finishBatch(rowCount));
    return {
      rowCount,
      columns,
      complete: writers.map(({ missing }, field) => missing === missingBefore[field]),
      bytes,
    };
  }
}
