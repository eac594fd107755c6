import type { DatasetDto } from '../datasets/dataset.dto.js';
import { isAutomatic } from '../ml/automatic/families.js';
import { Search } from '../ml/search/search.js';
import type { Experiment } from '../ml/spec/experiment.js';
import type { Lane } from '../platform/queue/work-queue.js';

const SMALL = { trials: 12, cells: 2_000_000 };

const isSmallTable = ({ rowCount, columns }: DatasetDto): boolean => (rowCount ?? 0) * columns.length <= SMALL.cells;

export const laneForScoring = (dataset: DatasetDto): Lane => (isSmallTable(dataset) ? 'small-jobs' : 'training');

/** Small jobs have a lane of their own. Planning the first trials also throws for a search that cannot be run. */
export function laneForTraining(experiment: Experiment, dataset: DatasetDto): Lane {
  const search = new Search(experiment);
  search.firstTrials();
  const isSmall = !isAutomatic(experiment.spec) && search.trialCount <= SMALL.trials && isSmallTable(dataset);
  return isSmall ? 'small-jobs' : 'training';
}
