import { readFileSync } from 'node:fs';
import { unwrap, type Schemas } from '../node/client.js';
import { formatValue, leaderboardTable } from '../../shared/figures.js';
import type { Session } from './session.js';
import { say, sayTable } from './terminal.js';

const SHOWN_TRIALS = 10;

export interface TrainOptions {
  target?: string;
  model?: string;
  ignore?: string[];
  metric?: string;
  seconds?: number;
  estimator?: string;
  param?: Record<string, string>;
  spec?: string;
  json?: boolean;
}

interface GivenSpec {
  search?: object;
  estimator?: { type: string; params?: object };
}

/** Parses a `--param` value as JSON (`5`, `true`, `[8,4]`), and falls back to a plain string. */
function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Builds the job spec. Command-line flags override the fields of the `--spec` file. */
function specOf({ target, model, ignore, metric, seconds, estimator, param = {}, spec: file }: TrainOptions): object {
  const params = Object.fromEntries(Object.entries(param).map(([name, text]) => [name, valueOf(text)]));
  const given = file === undefined ? {} : (JSON.parse(readFileSync(file, 'utf8')) as GivenSpec);
  const base: GivenSpec['estimator'] = estimator ? { type: estimator } : given.estimator;
  if (!base && Object.keys(params).length > 0) throw new Error('--param needs --estimator.');
  if (base && seconds) throw new Error('--seconds is for a search, and an estimator is fitted without one.');
  const flags = {
    target,
    model,
    ignore,
    metric,
    estimator: base && { ...base, params: { ...base.params, ...params } },
    search: seconds && { ...given.search, timeBudgetSeconds: seconds },
  };
  const spec = { ...given, ...Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined)) };
  if (!('target' in spec)) throw new Error('Name the column to predict with --target.');
  return { type: 'estimator' in spec ? 'train' : 'tune', ...spec };
}

async function sayLeaderboard({ client }: Session, id: string): Promise<void> {
  const { metric, items } = await unwrap(client.GET('/v1/jobs/{id}/leaderboard', { params: { path: { id } } }));
  sayTable(...leaderboardTable(metric, items, SHOWN_TRIALS));
}

export async function train(session: Session, data: string, options: TrainOptions): Promise<void> {
  const job = await session.run({ ...specOf(options), datasetId: await session.datasetIdOf(data) });
  const { model, estimator, metrics, metricsOn, baseline, ...result } = job.result as Schemas['TrainingResult'];
  const metric = result.metric as keyof typeof metrics;
  if (job.type === 'tune') await sayLeaderboard(session, job.id);
  say(
    `${estimator}: ${metric} ${formatValue(metrics[metric])} on ${metricsOn} rows, against a baseline of ${formatValue(baseline[metric])}.`,
  );
  say(`Report: ${session.server.url}/v1/jobs/${job.id}/report`);
  console.log(options.json ? JSON.stringify(job) : `${model.name}@${model.version}`);
}
