import { Injectable } from '@nestjs/common';
import { ApiRunners } from '../datasets/api-runners.js';
import type { ProfileQuery } from '../datasets/contents.dto.js';
import { ContentsService, profileChoice } from '../datasets/contents.service.js';
import type { DatasetDto } from '../../state/datasets/dataset.dto.js';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';
import type { TrainingRequest } from '../../state/job-types/training.js';
import { JobsService } from '../jobs/jobs.service.js';
import type { MetricName } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import type { Explanation } from '../../../compute/ml/pipeline/explanation.js';
import { refOf } from '../../state/models/model-ref.js';
import { Config } from '../../platform/settings/config.js';
import { fromJson, type ModelVersion } from '../../platform/database/rows.js';
import { Problem } from '../../platform/errors/problem.js';
import { shellWord } from '../../platform/host/shell-words.js';
import { RunsService } from '../runs/runs.service.js';
import { MAX_GROUP_COLUMNS } from '../../../compute/tables/profile/grouping.js';
import type { ModelReading } from '../../../compute/tables/values/row-packer.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';
import { ModelRepository } from '../../state/models/model.repository.js';

const MAX_GUESSED_CLASSES = 30;
const CLASS_NAME = /^(target|label|class|y|status|outcome)$/i;

/** Gathers the data for a report, which a runner then renders. */
@Injectable()
export class ReportsService {
  constructor(
    private readonly jobRepository: JobRepository,
    private readonly models: ModelRepository,
    private readonly datasets: DatasetRepository,
    private readonly contents: ContentsService,
    private readonly jobs: JobsService,
    private readonly runs: RunsService,
    private readonly runners: ApiRunners,
    private readonly config: Config,
  ) {}

  async ofDataset(id: string, query: ProfileQuery, signal: AbortSignal): Promise<string> {
    const dataset = await this.datasets.ready(id);
    const { chosen, by } = profileChoice(dataset, query);
    const choice = { chosen, by: by ?? (await this.likelyClasses(dataset, chosen.length)) };
    const facts = { name: dataset.name, by: choice.by, warnings: dataset.warnings };
    return this.contents.read(dataset, (table, spillDir) =>
      this.runners.run('datasetReport', { ...table, ...choice, spillDir, facts }, signal),
    );
  }

  async ofJob(id: string, origin: string, signal: AbortSignal): Promise<string> {
    const { type, status, result, warnings, spec } = await this.jobs.get(id);
    if (!result || !('runId' in result))
      throw new Problem(
        409,
        'no_report',
        `Only a train or tune job that has succeeded has a report. This ${type} job is ${status}.`,
      );
    const { evaluation } = await this.runs.get(result.runId);
    if (!evaluation) throw new Error(`The final run ${result.runId} has no evaluation.`);
    const version = await this.models.findByRun(result.runId);
    const facts = {
      ...result,
      model: refOf(result.model),
      target: String(spec.target),
      metric: result.metric as MetricName,
      params: result.bestParams,
      evaluation,
      warnings,
      trials: type === 'tune' ? (await this.runs.leaderboard(id)).items : [],
      importances: (version && fromJson<Explanation>(version.explanation).importances) ?? [],
      curl: version ? await this.curlFor(version, origin, signal) : undefined,
    };
    return this.runners.run('jobReport', facts, signal);
  }

  /**
   * Guesses the class column to group a report by. It tries the target of the dataset's latest job, columns named like
   * a target, the last column and the first, and returns the first of them with few distinct values.
   */
  private async likelyClasses({ id, columns }: DatasetDto, width: number): Promise<string | undefined> {
    const job = await this.jobRepository.findLatestReaderOf(id, ['train', 'tune']);
    const target = job && fromJson<TrainingRequest>(job.spec).target;
    const guesses = [
      ...columns.filter(({ name }) => name === target),
      ...columns.filter(({ name }) => CLASS_NAME.test(name)),
      ...columns.slice(-1),
      ...columns.slice(0, 1),
    ];
    return guesses.find(
      ({ distinct, type }) =>
        distinct > 1 &&
        distinct <= Math.min(MAX_GUESSED_CLASSES, MAX_GROUP_COLUMNS / width - 1) &&
        ['category', 'boolean', 'integer'].includes(type),
    )?.name;
  }

  /** Builds an example prediction request from the dataset's first row, or from nulls if the dataset is gone. */
  private async curlFor(version: ModelVersion, origin: string, signal: AbortSignal): Promise<string> {
    const rows = await this.contents.rows(version.datasetId, { limit: 1 }, signal).catch(() => undefined);
    const row = Object.fromEntries(
      fromJson<ModelReading>(version.reading).names.map((name) => [name, rows?.items.at(0)?.[name] ?? null]),
    );
    const key = this.config.adminApiKey ? ' -H "Authorization: Bearer $FITSERVE_KEY"' : '';
    const url = shellWord(`${origin}/v1/models/${refOf(version)}/predict`);
    return `curl ${url}${key} -H 'content-type: application/json' \\\n  -d ${shellWord(JSON.stringify({ rows: [row] }))}`;
  }
}
