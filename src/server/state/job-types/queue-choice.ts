import type { DatasetDto } from '../datasets/dataset.dto.js';
import { isAutomatic } from '../../../compute/ml/spec/families.js';
import { Search } from '../../../compute/ml/tuning/strategies/explicit/search.js';
import { validationOf } from '../../../compute/ml/tuning/partition.js';
import type { Trial } from '../../../compute/ml/tuning/trials.js';
import type { Experiment } from '../../../compute/ml/spec/experiment.js';
import type { QueueName } from '../../platform/queue/work-queue.js';

/** `work` is in cells times passes over them, and this much takes a few seconds. */
const SMALL = { trials: 12, cells: 2_000_000, work: 5e8 };
const USUAL_DEPTH = 5;

const cellsOf = ({ rowCount, columns }: DatasetDto): number => (rowCount ?? 0) * columns.length;

/** A rough count, which only has to tell seconds from minutes. */
function passesOf(
  { params: { maxIter, numTrees, maxDepth = USUAL_DEPTH, hiddenLayers, layers } }: Trial,
  classCount: number,
): number {
  const units = [hiddenLayers, layers].find(Array.isArray)?.reduce<number>((sum, size) => sum + Number(size), 0) ?? 1;
  return (
    Number(maxIter ?? numTrees ?? 1) *
    (Number(maxDepth ?? 4 * USUAL_DEPTH) / USUAL_DEPTH) *
    (classCount > 2 ? classCount : 1) *
    units
  );
}

/** Chooses the queue for a job that reads the dataset once. */
export const queueForOnePass = (dataset: DatasetDto): QueueName =>
  cellsOf(dataset) <= SMALL.cells ? 'small-jobs' : 'training';

/** Small jobs have a queue of their own. Planning the first trials also throws for a search that cannot be run. */
export function queueForTraining(experiment: Experiment, dataset: DatasetDto): QueueName {
  const search = new Search(experiment);
  const passes = search
    .firstTrials()
    .reduce((most, trial) => Math.max(most, passesOf(trial, experiment.classCount)), 1);
  const { folds, trainRatio } = validationOf(experiment);
  const fits = 1 + (experiment.spec.type === 'tune' ? search.trialCount * (trainRatio ? 1 : folds) : 0);
  const cells = cellsOf(dataset);
  const isSmall =
    !isAutomatic(experiment.spec) &&
    search.trialCount <= SMALL.trials &&
    cells <= SMALL.cells &&
    fits * passes * cells <= SMALL.work;
  return isSmall ? 'small-jobs' : 'training';
}
