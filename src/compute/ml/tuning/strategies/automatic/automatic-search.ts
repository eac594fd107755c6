import type { Frame } from '../../../data/frame.js';
import type { TaskKind } from '../../../data/task.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { Candidate, TuneSpec } from '../../../spec/training-spec.js';
import { AutomaticSchedule, DEFAULT_BUDGET_SECONDS, readClock } from '../../budget.js';
import type { ModelChoice } from '../../model-choice.js';
import { MEGABYTE } from '../../serving-cost.js';
import type { ChoiceInput, NextStep, PlanningInput, SearchStrategy, WeighingInput } from '../../search-strategy.js';
import { checkTrialCount, trialOf } from '../../trials.js';
import { withDistances } from '../../../spec/distances.js';
import { blendOptionsOf } from './blend-options.js';
import { blendWeights } from './blending.js';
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

  constructor(private readonly spec: TuneSpec) {
    this.budgetSeconds = spec.search?.timeBudgetSeconds ?? DEFAULT_BUDGET_SECONDS;
    this.schedule = new AutomaticSchedule(this.budgetSeconds);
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
    return new AutomaticPlanner(experiment, facts, this.schedule, standings, readClock(clock)).next();
  }

  async weigh(input: WeighingInput): Promise<number[]> {
    const { problem, options } = await blendOptionsOf(input);
    return blendWeights(problem, options);
  }

  addFeatures(experiment: Experiment, frame: Frame): Experiment {
    return withDistances(experiment, frame);
  }

  async chooseModel(input: ChoiceInput): Promise<ModelChoice> {
    const { rows, clock } = input;
    const { maxModelMegabytes, maxRowMicroseconds } = { ...DEFAULT_BOUNDS, ...this.spec.search };
    const limits = { bytes: maxModelMegabytes * MEGABYTE, rowMicroseconds: maxRowMicroseconds };
    const { rowCount, schema } = rows.training.frame;
    const secondsLeft = (): number => this.schedule.refitSeconds(readClock(clock), { rowCount, width: schema.length });
    return new FinalChoice(input, await blendOptionsOf(input), limits, secondsLeft).choose();
  }
}
