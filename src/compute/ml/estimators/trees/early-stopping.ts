/** A loss below this share of the first one counts as that share, so that a near-perfect fit stops too. */
const LOSS_FLOOR = 0.01;

/** Follows the validation loss from round to round. */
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

  /** Takes the loss after one more round. Small falls add up until together they count as progress. */
  shouldStop(loss: number): boolean {
    const rounds = ++this.rounds;
    if (rounds === 1) this.floor = LOSS_FLOOR * loss;
    if (rounds === 1 || loss < this.bestLoss) [this.bestLoss, this.bestRounds] = [loss, rounds];
    if (this.lastProgress.loss - loss > this.tolerance * Math.max(loss, this.floor))
      this.lastProgress = { rounds, loss };
    return rounds - this.lastProgress.rounds >= this.patience;
  }
}
