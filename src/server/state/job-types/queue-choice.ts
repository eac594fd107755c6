import type { DatasetDto } from '../datasets/dataset.dto.js';
import type { SearchOutline } from '../../../compute/ml/tuning/search-strategy.js';
import type { Trial } from '../../../compute/ml/tuning/trials.js';
import type { Experiment } from '../../../compute/ml/spec/experiment.js';
import type { QueueName } from '../../platform/queue/work-queue.js';

/** A job within these limits takes a few seconds. `work` is the number of cells times the passes over them. */
const SMALL = { trials: 12, cells: 2_000_000, work: 5e8 };
const USUAL_DEPTH = 5;

const cellsOf = ({ rowCount, columns }: DatasetDto): number => (rowCount ?? 0) * columns.length;

/** Estimates a fit's passes over the data. It only has to tell seconds from minutes. */
function passesOf(
  { params: { maxIter, numTrees, maxDepth = USUAL_DEPTH, hiddenLayers, layers } }: Trial,
  outputCount: number,
): number {
  const units = [hiddenLayers, layers].find(Array.isArray)?.reduce<number>((sum, size) => sum + Number(size), 0) ?? 1;
  return (
    Number(maxIter ?? numTrees ?? 1) *
    (Number(maxDepth ?? 4 * USUAL_DEPTH) / USUAL_DEPTH) *
    (outputCount > 2 ? outputCount : 1) *
    units
  );
}

/** Chooses the queue for a job that reads the dataset once. */
export const queueForOnePass = (dataset: DatasetDto): QueueName =>
  cellsOf(dataset) <= SMALL.cells ? 'small-jobs' : 'training';

/** Small jobs have a queue of their own. A search without an outline runs for its time budget, so it is never small. */
export function queueForTraining(
  experiment: Experiment,
  outline: SearchOutline | undefined,
  dataset: DatasetDto,
): QueueName {
  if (!outline) return 'training';
  const { firstTrials, totalTrials } = outline;
  const passes = firstTrials.reduce((most, trial) => Math.max(most, passesOf(trial, experiment.outputCount)), 1);
  const { folds, trainRatio } = experiment.validation;
  const fits = experiment.spec.type === 'tune' ? 1 + totalTrials * (trainRatio ? 1 : folds) : totalTrials;
  const cells = cellsOf(dataset);
  const isSmall = totalTrials <= SMALL.trials && cells <= SMALL.cells && fits * passes * cells <= SMALL.work;
  return isSmall ? 'small-jobs' : 'training';
}
