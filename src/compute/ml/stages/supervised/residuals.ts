import { evenlySpaced, gatherNumbers, rowsWhere } from '../../data/frame.js';
import { isBinary } from '../../data/task.js';
import { Random } from '../../data/random.js';
import { weightedMean, withUnitMean } from '../../data/weights.js';
import type { StageContext } from '../stage.js';

/** Only the commonest classes are screened for, since each costs a pass over the rows. */
const MAX_OUTCOMES = 6;
/** A cell's step is shrunk as if it had this many more rows. */
const PRIOR_ROWS = 10;
/** Bounds a step in log odds, which a cell with a rare class would overshoot. */
const MAX_STEP = 2;
/** The model is fitted in one pass over the columns for each rate. Half steps first let correlated columns share an effect. */
const PASS_RATES = [0.5, 1];
/** For each candidate to be chosen, this many of the best stay in the running. */
const SHORTLIST = 8;

/** Puts each sampled row in one of `size` cells. */
export interface Cells {
  ofRow: Int32Array;
  size: number;
}

/**
 * Draws up to `maxRows` rows of positive weight, one from each of that many equal ranges. They are shuffled, so that
 * every nth of them is a fair sample of a table with a period too.
 */
export function sampleRows({ target, weights, seed }: StageContext, maxRows: number): Int32Array {
  const rows = rowsWhere(target.length, (row) => !weights || weights[row] > 0);
  const random = new Random(seed);
  const stride = Math.max(1, Math.floor(rows.length / maxRows));
  return random.shuffle(evenlySpaced(rows.length, maxRows).map((start) => rows[start + random.integer(stride)]));
}

/** A model of one outcome, with each row's weighted residual and curvature. */
class Outcome {
  readonly residuals: Float64Array;
  readonly curvatures: Float64Array;
  private readonly margins: Float64Array;
  /** The curvature of `PRIOR_ROWS` average rows. */
  prior = 0;

  constructor(
    private readonly values: Float64Array,
    private readonly weights: Float64Array,
    private readonly isClass: boolean,
  ) {
    const mean = weightedMean(values, weights);
    this.margins = new Float64Array(values.length).fill(isClass ? Math.log((mean + 1e-9) / (1 - mean + 1e-9)) : mean);
    this.residuals = new Float64Array(values.length);
    this.curvatures = new Float64Array(values.length);
    this.move(new Int32Array(values.length), Float64Array.of(0));
  }

  move(cells: Int32Array, steps: Float64Array): void {
    const { values, weights, margins, residuals, curvatures, isClass } = this;
    let total = 0;
    for (let row = 0; row < values.length; row++) {
      const step = steps[cells[row]];
      const margin = (margins[row] += isClass ? Math.max(-MAX_STEP, Math.min(MAX_STEP, step)) : step);
      const predicted = isClass ? 1 / (1 + Math.exp(-margin)) : margin;
      residuals[row] = weights[row] * (values[row] - predicted);
      total += curvatures[row] = weights[row] * (isClass ? predicted * (1 - predicted) : 1);
    }
    this.prior = (PRIOR_ROWS * total) / values.length + 1e-9;
  }
}

/**
 * What an additive model of step functions leaves unexplained in a sample of the training rows. A candidate feature is
 * judged by how much more it explains, so one that repeats the model's columns gains nothing.
 */
export class Residuals {
  private readonly outcomes: Outcome[];
  /** For each cell: the sums of the residuals, of their squares and of the curvatures. */
  private sums = new Float64Array(0);

  constructor({ target, task, weights }: StageContext, rows: Int32Array) {
    const values = gatherNumbers(target, rows);
    const own = weights ? withUnitMean(gatherNumbers(weights, rows)) : new Float64Array(rows.length).fill(1);
    if (task.kind === 'regression') {
      // In this unit no square overflows.
      const unit = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
      this.outcomes = [
        new Outcome(
          values.map((value) => value / unit),
          own,
          false,
        ),
      ];
      return;
    }
    const shares = new Float64Array(task.classes.length);
    values.forEach((label, row) => (shares[label] += own[row]));
    const labels = isBinary(task)
      ? [1]
      : [...shares.keys()].sort((a, b) => shares[b] - shares[a]).slice(0, MAX_OUTCOMES);
    this.outcomes = labels.map(
      (label) =>
        new Outcome(
          values.map((value) => Number(value === label)),
          own,
          true,
        ),
    );
  }

  get outcomeCount(): number {
    return this.outcomes.length;
  }

  /** The fall in the loss from a step for each cell. No row's residual is multiplied by itself, so noise gains 0 on average. */
  gain(cells: Cells): number {
    let gain = 0;
    for (const outcome of this.outcomes) {
      const sums = this.sum(outcome, cells);
      for (let at = 0; at < 3 * cells.size; at += 3) {
        gain += (sums[at] * sums[at] - sums[at + 1]) / (sums[at + 2] + outcome.prior);
      }
    }
    return gain;
  }

  /** Adds a step for each cell to the model, as a share `rate` of a Newton step. */
  absorb(cells: Cells, rate: number): void {
    const steps = new Float64Array(cells.size);
    for (const outcome of this.outcomes) {
      const sums = this.sum(outcome, cells);
      for (let cell = 0; cell < cells.size; cell++)
        steps[cell] = (rate * sums[3 * cell]) / (sums[3 * cell + 2] + outcome.prior);
      outcome.move(cells.ofRow, steps);
    }
  }

  /** Fits the model to the columns, and returns their indices from the one that explained most. */
  fit(columns: readonly Cells[]): number[] {
    const explained = columns.map((cells) => this.gain(cells));
    const ranked = (): number[] => [...columns.keys()].sort((a, b) => explained[b] - explained[a]);
    const order = ranked();
    explained.fill(0);
    for (const rate of PASS_RATES) {
      for (const column of order) {
        const gain = this.gain(columns[column]);
        if (gain <= 0) continue;
        explained[column] += gain;
        this.absorb(columns[column], rate);
      }
    }
    return ranked();
  }

  /**
   * Chooses up to `count` candidates, each time the one with the highest gain, which then joins the model. `accepts` may
   * refuse one.
   */
  choose<Candidate>(
    candidates: readonly Candidate[],
    count: number,
    cellsOf: (candidate: Candidate) => Cells | undefined,
    accepts: (cells: Cells) => boolean = () => true,
  ): Candidate[] {
    const queue = candidates
      .flatMap((candidate) => {
        const cells = cellsOf(candidate);
        return cells ? [{ candidate, gain: this.gain(cells), round: 0 }] : [];
      })
      .sort((a, b) => a.gain - b.gain)
      .slice(-SHORTLIST * count);
    const chosen: Candidate[] = [];
    const known = new Map<Candidate, Cells>();
    // Gains mostly fall as the model grows, so only the leading candidate's is brought up to date.
    while (chosen.length < count && queue.length > 0) {
      const { candidate, round } = queue.pop()!;
      const cells = known.get(candidate) ?? cellsOf(candidate)!;
      if (round < chosen.length) {
        known.set(candidate, cells);
        const gain = this.gain(cells);
        queue.splice(queue.findLastIndex((other) => other.gain <= gain) + 1, 0, {
          candidate,
          gain,
          round: chosen.length,
        });
      } else if (accepts(cells)) {
        chosen.push(candidate);
        this.absorb(cells, 1);
      }
    }
    return chosen;
  }

  private sum({ residuals, curvatures }: Outcome, { ofRow, size }: Cells): Float64Array {
    if (this.sums.length < 3 * size) this.sums = new Float64Array(3 * size);
    const sums = this.sums.fill(0, 0, 3 * size);
    for (let row = 0; row < ofRow.length; row++) {
      const at = 3 * ofRow[row];
      const residual = residuals[row];
      sums[at] += residual;
      sums[at + 1] += residual * residual;
      sums[at + 2] += curvatures[row];
    }
    return sums;
  }
}

/** The cells of a column of category codes. Missing values have the last. */
export function categoryCells(codes: Float64Array, categories: number): Cells {
  const ofRow = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) ofRow[row] = Number.isNaN(codes[row]) ? categories : codes[row];
  return { ofRow, size: categories + 1 };
}
