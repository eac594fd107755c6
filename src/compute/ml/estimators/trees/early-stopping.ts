/** The tolerance is relative to at least this fraction of the first loss, so that a near-perfect fit also stops. */
const LOSS_FLOOR = 0.01;

/** Tracks the validation loss across boosting rounds, and decides when to stop. */
export class EarlyStopping {
  bestRounds = 0;
  private rounds = 0;
  private bestLoss = Infinity;
  private floor = 0;
  private lastProgress = { rounds: 0, loss: Infinity };

  constructor(
    private readonly patience: number,
    private readonly tolerance: number,
  ) {}

  /** Records the loss of one more round. Small improvements accumulate until together they exceed the tolerance. */
  shouldStop(loss: number): boolean {
    const rounds = ++this.rounds;
    if (rounds === 1) this.floor = LOSS_FLOOR * loss;
    if (rounds === 1 || loss < this.bestLoss) [this.bestLoss, this.bestRounds] = [loss, rounds];
    if (this.lastProgress.loss - loss > this.tolerance * Math.max(loss, this.floor))
      this.lastProgress = { rounds, loss };
    return rounds - this.lastProgress.rounds >= this.patience;
  }
}
