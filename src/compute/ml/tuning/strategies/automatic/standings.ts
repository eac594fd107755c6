import type { FinishedTrial, PlanningInput } from '../../search-strategy.js';
import { lossIn, type SelectionMetric } from './selection-metric.js';

const MAX_FINALISTS = { all: 30, ofFamily: 14 };

/** How the trials of a search compare: each alone by its loss, and as members of a blend by their weights. */
export class Standings {
  /** The trials of rung 0 that succeeded, the best first. */
  readonly screened: FinishedTrial[];
  private weights = new Map<FinishedTrial, number>();

  private constructor(
    readonly history: readonly FinishedTrial[],
    private readonly metric: SelectionMetric,
  ) {
    this.screened = this.bestOfRung(0);
  }

  static async of(history: readonly FinishedTrial[], metric: SelectionMetric, weigh: PlanningInput['weigh']) {
    const standings = new Standings(history, metric);
    if (standings.screened.length === 0 || standings.firstPromoted) return standings;
    const finalists = standings.finalists();
    const weights = await weigh(finalists);
    standings.weights = new Map(finalists.map((finalist, at) => [finalist, weights[at]]));
    return standings;
  }

  get firstPromoted(): FinishedTrial | undefined {
    return this.history.find(({ trial }) => trial.effort?.rung === 1);
  }

  /** The screened trials that the blend would take, the heaviest first. */
  get members(): FinishedTrial[] {
    return this.screened
      .filter((trial) => this.weightOf(trial) > 0)
      .sort((a, b) => this.weightOf(b) - this.weightOf(a));
  }

  lossOf({ metrics }: FinishedTrial): number {
    return lossIn(metrics, this.metric);
  }

  weightOf(finished: FinishedTrial): number {
    return this.weights.get(finished) ?? 0;
  }

  weightOfFamily(candidate: number): number {
    return this.members.reduce(
      (sum, member) => sum + Number(member.trial.candidate === candidate) * this.weightOf(member),
      0,
    );
  }

  /** The best trial of each family, the best first. */
  leaders(ranked = this.screened): FinishedTrial[] {
    const bestOfEach = new Map(ranked.toReversed().map((finished) => [finished.trial.candidate, finished]));
    return ranked.filter((finished) => bestOfEach.get(finished.trial.candidate) === finished);
  }

  isWithin(factor: number, finished: FinishedTrial): boolean {
    return this.lossOf(finished) <= factor * this.lossOf(this.screened[0]);
  }

  /** The trials from which the model is chosen. Every family's best is among them, as a blend gains most from diverse members. */
  finalists(): FinishedTrial[] {
    // The heaviest trial is promoted first. If it ran out of time, only rung 0 can compare it with the others.
    const ranked = this.firstPromoted?.cost ? this.bestOfRung(1) : this.screened;
    const best = ranked.at(0)?.trial.effort;
    const counts = new Map<number, number>();
    const isAmongFirstOfFamily = ({ trial: { candidate } }: FinishedTrial): boolean => {
      counts.set(candidate, (counts.get(candidate) ?? 0) + 1);
      return (counts.get(candidate) ?? 0) <= MAX_FINALISTS.ofFamily;
    };
    return (
      [...new Set([...this.leaders(ranked), ...ranked])]
        // A search that another release began may have screened other rows, whose predictions do not line up.
        .filter(({ trial: { effort } }) => effort?.folds === best?.folds && effort?.maxRows === best?.maxRows)
        .filter(isAmongFirstOfFamily)
        .slice(0, MAX_FINALISTS.all)
    );
  }

  private bestOfRung(rung: number): FinishedTrial[] {
    return this.history
      .filter(({ trial, cost }) => cost && (trial.effort?.rung ?? 0) === rung)
      .sort((a, b) => this.lossOf(a) - this.lossOf(b) || 0);
  }
}
