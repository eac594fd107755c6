/** The nth sample gets this weight over n, so the average mostly covers the last eighth of the steps so far. */
const RECENCY = 8;
/** Neighbouring steps differ little, and a sample reads every weight, so only some steps are sampled. */
const SMALLEST_GAP = 4;
const MOST_SAMPLES_AN_EPOCH = 64;

/** A running average of the parameters, which removes the noise of small batches at any point of a fit. */
export class WeightAverage {
  readonly values: Float32Array;
  private readonly gap: number;
  private samples = 0;

  constructor(
    private readonly parameters: Float32Array,
    stepsAnEpoch: number,
  ) {
    this.values = parameters.slice();
    this.gap = Math.max(SMALLEST_GAP, Math.ceil(stepsAnEpoch / MOST_SAMPLES_AN_EPOCH));
  }

  /** Call this after every step, with the number that are left in the epoch. */
  update(stepsLeft: number): void {
    if (stepsLeft % this.gap !== 0) return;
    const { values, parameters } = this;
    const share = Math.min(1, RECENCY / ++this.samples);
    for (let at = 0; at < values.length; at++) values[at] += share * (parameters[at] - values[at]);
  }
}
