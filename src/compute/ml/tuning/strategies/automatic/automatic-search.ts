import type { Frame } from '../../../data/frame.js';
import type { TaskKind } from '../../../data/task.js';
import { probedRowCount } from '../../../evaluation/time-order.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { Candidate, TuneSpec } from '../../../spec/training-spec.js';
import { AutomaticSchedule, DEFAULT_BUDGET_SECONDS, readClock } from '../../budget.js';
import type { ModelChoice } from '../../model-choice.js';
import { MEGABYTE, type ServingCost } from '../../serving-cost.js';
import type { ChoiceInput, NextStep, PlanningInput, SearchStrategy, WeighingInput } from '../../search-strategy.js';
import { checkTrialCount, trialOf } from '../../trials.js';
import { withDistances } from '../../../spec/distances.js';
import { blendOptionsOf } from './blend-options.js';
import { blendWeights } from './blending.js';
import { probingSeconds } from './refit.js';
import { selectionMetricOf } from './selection-metric.js';
import { Standings } from './standings.js';
import { FinalChoice } from './final-choice.js';
import { AutomaticPlanner } from './planner.js';
import { familyCandidates } from './families/portfolio.js';

const DEFAULT_BOUNDS = { maxModelMegabytes: 20, maxRowMicroseconds: 1000 };

/** The automatic mode. It searches the families that suit the data within a time budget, and blends the best trials. */
export class AutomaticSearch implements SearchStrategy {
  readonly defaultFolds = 5;
  readonly tunesThreshold = true;
  readonly keepsOutOfFold = true;
  readonly budgetSeconds: number;
  private readonly schedule: AutomaticSchedule;
  private readonly bounds: ServingCost;

  constructor(private readonly spec: TuneSpec) {
    this.budgetSeconds = spec.search?.timeBudgetSeconds ?? DEFAULT_BUDGET_SECONDS;
    this.schedule = new AutomaticSchedule(this.budgetSeconds);
    const { maxModelMegabytes, maxRowMicroseconds } = { ...DEFAULT_BOUNDS, ...spec.search };
    this.bounds = { bytes: maxModelMegabytes * MEGABYTE, rowMicroseconds: maxRowMicroseconds };
  }

  candidates(task: TaskKind): Candidate[] {
    return familyCandidates(task, this.spec.stages);
  }

  sampleRows(width: number): number {
    return this.schedule.usableRows(width);
  }

  /** The trials depend on the rows, so this only checks that every family can have a trial with the job's stages. */
  outline(experiment: Experiment): undefined {
    experiment.candidates.forEach((_, index) => trialOf(experiment, index));
    checkTrialCount(Math.min(experiment.candidates.length, this.spec.search?.maxTrials ?? Infinity));
  }

  async nextStep({ experiment, history, clock, readDataFacts, weigh }: PlanningInput): Promise<NextStep> {
    const facts = await readDataFacts();
    const standings = await Standings.of(history, selectionMetricOf(experiment.metric, facts.task), weigh);
    return new AutomaticPlanner(experiment, facts, this.schedule, this.bounds, standings, readClock(clock)).next();
  }

  async weigh(input: WeighingInput): Promise<number[]> {
    const { problem, options } = await blendOptionsOf(input);
    return blendWeights(problem, options);
  }

  addFeatures(experiment: Experiment, frame: Frame): Experiment {
    return withDistances(experiment, frame);
  }

  async chooseModel(input: ChoiceInput): Promise<ModelChoice> {
    const { experiment, rows, finalists, clock } = input;
    const { frame } = rows.training;
    const size = { rowCount: frame.rowCount, width: frame.schema.length };
    const probing = probingSeconds(finalists[0], probedRowCount(frame, experiment.timeColumns));
    const secondsLeft = (): number => this.schedule.refitSeconds(readClock(clock) + probing, size);
    return new FinalChoice(input, await blendOptionsOf(input), this.bounds, secondsLeft).choose();
  }
}
