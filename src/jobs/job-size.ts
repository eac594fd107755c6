import type { DatasetDto } from '../datasets/dataset.dto.js';
import { isAutomatic } from '../ml/automatic/families.js';
import { Search } from '../ml/search/search.js';
import type { Experiment } from '../ml/spec/experiment.js';
import type { Lane } from '../platform/queue/work-queue.js';

const SMALL = { trials: 12, cells: 2_000_000 };

/** Small jobs have a lane of their own. Planning the first trials also throws for a search that cannot be run. */
export function laneFor(experiment: Experiment, { rowCount, columns }: DatasetDto): Lane {
  const search = new Search(experiment);
  search.firstTrials();
  const isSmall = !isAutomatic(experiment.spec) && search.trialCount <= SMALL.trials && (rowCount ?? 0) * columns.length <= SMALL.cells;
  return isSmall ? 'small-jobs' : 'training';
}
