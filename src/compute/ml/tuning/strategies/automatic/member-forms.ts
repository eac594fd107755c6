// A finalist can be served in several forms: refitted, or as the mean of some of its fold models. They differ in accuracy,
// in the time to finish them, and in what they cost to serve.
import type { Experiment } from '../../../spec/experiment.js';
import type { Member } from '../../model-choice.js';
import type { FinishedTrial } from '../../search-strategy.js';
import { isWithin, sumOfCosts, type PipelineCost, type ServingCost } from '../../serving-cost.js';
import { pipelineSpecOf } from '../../trials.js';
import { averagesFolds, finishingSeconds, fitOn, refitOf, refitSecondsOn } from './refit.js';

/** Refits on samples are offered in steps of this factor, down to one step above the trial's own rows. */
const SAMPLE_STEP = 1.2;
/** The weights say little of a member that has seen less than this share of the heaviest one's rows. */
const MIN_SHARE_OF_ROWS = 0.5;
/** What a run costs whatever the model. */
const CALL: ServingCost = { bytes: 500, rowMicroseconds: 60 };
/** Trials that 0.1.0 ran have no estimate. The file is measured in any case. */
const UNKNOWN: PipelineCost = { stages: sumOfCosts([]), estimator: sumOfCosts([]) };

export interface Form {
  member: Omit<Member, 'weight'>;
  /** The rows of each fit. */
  rows: number;
  /** The time to fit what is still missing, to export it and to measure it. */
  seconds: number;
  /** The costs of serving by part. Forms that name the same part share it. */
  parts: [string, ServingCost][];
}

export interface FormsInput {
  experiment: Experiment;
  rowCount: number;
  /** The rows on which the final model is measured. */
  testRows: number;
  missingFits: (member: Member) => number;
}

export interface Room extends ServingCost {
  seconds: number;
}

/** Lists a finalist's forms, the most accurate first. */
export function formsOf(finalist: FinishedTrial, { experiment, rowCount, testRows, missingFits }: FormsInput): Form[] {
  const { runId, trial, cost } = finalist;
  const { task, validation, orderBy } = experiment;
  const { stages, estimator } = cost?.serving ?? UNKNOWN;
  const trialRows = cost?.rows ?? rowCount;
  const { groups, stages: assembled, targetTransform } = pipelineSpecOf(experiment, trial);
  const stagesKey = JSON.stringify([groups, assembled, targetTransform]);
  const partsOf = (rows: string, { bytes, time } = { bytes: 1, time: 1 }): Form['parts'] => [
    ['call', CALL],
    [rows + stagesKey, stages],
    [rows + runId, { bytes: bytes * estimator.bytes, rowMicroseconds: time * estimator.rowMicroseconds }],
  ];

  const refitOn = (rows: number): Form => {
    const member = { runId, trial: refitOf(finalist, task, rows), maxRows: rows < rowCount ? rows : undefined };
    const isFitted = missingFits({ ...member, weight: 1 }) === 0;
    const seconds = isFitted ? finishingSeconds(finalist, testRows) : refitSecondsOn(finalist, task, rows, testRows);
    return { member, rows, seconds, parts: partsOf(`rows ${rows}`, fitOn(finalist, task, rows).growth) };
  };
  const refits = [refitOn(rowCount)];
  for (let rows = rowCount / SAMPLE_STEP; rows > SAMPLE_STEP * trialRows; rows /= SAMPLE_STEP)
    refits.push(refitOn(Math.floor(rows)));

  const { effort, ...withoutEffort } = trial;
  // In time order no fold model has seen the latest rows.
  if (!effort?.servesFolds || !cost || orderBy !== undefined) return [...refits, refitOn(trialRows)];
  const { folds = 1, maxRows } = effort;
  const averageOf = (foldModels: number): Form => {
    const member = { runId, trial: withoutEffort, foldModels, maxRows };
    const seconds =
      missingFits({ ...member, weight: 1 }) * cost.seconds + foldModels * finishingSeconds(finalist, testRows);
    const parts = Array.from({ length: foldModels }, (_, fold) => partsOf(`fold ${fold}`)).flat();
    return { member, rows: trialRows, seconds, parts };
  };
  const averages = Array.from({ length: folds }, (_, fewer) => averageOf(folds - fewer));
  // The folds that the search left out are fitted for this form alone.
  const isAveraged = maxRows === undefined && averagesFolds(finalist, experiment);
  return [...(isAveraged ? [averageOf(validation.folds)] : []), ...refits, ...averages];
}

export const servingCostOf = (forms: readonly Form[]): ServingCost =>
  sumOfCosts(new Map(forms.flatMap(({ parts }) => parts)).values());

export const fitsRoom = (forms: readonly Form[], room: Room): boolean =>
  forms.reduce((sum, { seconds }) => sum + seconds, 0) <= room.seconds && isWithin(servingCostOf(forms), room);

/**
 * Gives each member a form, or none if there is no room for it. `members` holds the forms of each, and the heaviest comes
 * first. All get a single model before any gets the mean of several, since another member gains more than another fold.
 */
export function placeMembers(members: readonly (readonly Form[])[], room: Room): (Form | undefined)[] {
  const placed: (Form | undefined)[] = members.map(() => undefined);
  for (const mostModels of [1, Infinity]) {
    members.forEach((forms, at) => {
      const others = placed.filter((_, other) => other !== at).filter((form) => form !== undefined);
      const leastRows = MIN_SHARE_OF_ROWS * Math.max(0, ...others.map(({ rows }) => rows));
      placed[at] =
        forms.find(
          (form) =>
            (form.member.foldModels ?? 1) <= mostModels && form.rows >= leastRows && fitsRoom([...others, form], room),
        ) ?? placed[at];
    });
  }
  return placed;
}
