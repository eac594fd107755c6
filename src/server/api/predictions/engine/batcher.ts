import {
  fittingRows,
  joinAnswers,
  joinRows,
  MAX_PADDED_CHARACTERS,
  sliceAnswers,
  sliceRows,
  type Answers,
  type PackedRows,
} from '../../../../compute/ml/runtime/packed-rows.js';
import type { ModelSession } from '../../../../compute/ml/runtime/session.js';

/** A run blocks the event loop, so each is sized to take about this long. */
const RUN_MILLISECONDS = 3;
const RUN_ROWS = { first: 16, most: 1024 };

interface Waiting {
  rows: PackedRows;
  /** The answers for the first `done` rows. */
  answers: Answers[];
  done: number;
  resolve: (answers: Answers) => void;
  reject: (error: unknown) => void;
}

interface Share {
  waiting: Waiting;
  rows: PackedRows;
}

/**
 * Runs the requests that arrived in one turn of the event loop together, with no timer that a lone one would wait for.
 * A large request is cut into short runs, and goes to the back of the queue after each.
 */
export class Batcher {
  private readonly queue: Waiting[] = [];
  private isDraining = false;
  /** The fastest pace seen so far. A slower one may only show that the event loop was busy. */
  private millisecondsPerRow = Infinity;

  constructor(private readonly session: Pick<ModelSession, 'run'>) {}

  run(rows: PackedRows): Promise<Answers> {
    if (rows.rowCount === 0) return Promise.resolve({ predictions: [] });
    if (!this.isDraining) setImmediate(() => void this.drain());
    this.isDraining = true;
    return new Promise((resolve, reject) => this.queue.push({ rows, answers: [], done: 0, resolve, reject }));
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) await this.runTogether(this.nextShares());
    this.isDraining = false;
  }

  private nextShares(): Share[] {
    const pace = this.millisecondsPerRow;
    const most = pace === Infinity ? RUN_ROWS.first : Math.min(RUN_ROWS.most, Math.ceil(RUN_MILLISECONDS / pace));
    const shares: Share[] = [];
    for (let rowCount = 0, longestText = 0; shares.length < this.queue.length && rowCount < most;) {
      const waiting = this.queue[shares.length];
      const { count, longest } = fittingRows(waiting.rows, waiting.done, most - rowCount);
      rowCount += count;
      longestText = Math.max(longestText, longest);
      if (shares.length > 0 && rowCount * longestText > MAX_PADDED_CHARACTERS) break;
      shares.push({ waiting, rows: sliceRows(waiting.rows, waiting.done, count) });
    }
    this.queue.splice(0, shares.length);
    return shares;
  }

  private async runTogether(shares: readonly Share[]): Promise<void> {
    const started = performance.now();
    let answers: Answers;
    try {
      answers = await this.session.run(joinRows(shares.map(({ rows }) => rows)));
    } catch (error) {
      if (shares.length === 1) return shares[0].waiting.reject(error);
      // The requests are retried one by one, so that only the faulty one fails.
      for (const share of shares) await this.runTogether([share]);
      return;
    }
    this.millisecondsPerRow = Math.min(
      this.millisecondsPerRow,
      (performance.now() - started) / answers.predictions.length,
    );
    let start = 0;
    for (const { waiting, rows } of shares) {
      waiting.answers.push(sliceAnswers(answers, start, rows.rowCount));
      waiting.done += rows.rowCount;
      start += rows.rowCount;
      if (waiting.done < waiting.rows.rowCount) this.queue.push(waiting);
      else waiting.resolve(joinAnswers(waiting.answers));
    }
  }
}
