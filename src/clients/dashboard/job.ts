import { describeProgress, leaderboardTable } from '../../shared/figures.js';
import { get, go, KeyNeeded, openReport, submit, type Job, type Schemas } from './api.js';
import {
  button,
  element,
  errorNote,
  fill,
  link,
  note,
  row,
  section,
  table,
  warningNotes,
  when,
  type Child,
  type View,
} from './dom.js';

const SHOWN_TRIALS = 10;
const RETRY_MS = 2000;

export function titleOf({ type, spec: { target, model } }: Job): string {
  return typeof target === 'string'
    ? `${type} for ${target}`
    : typeof model === 'string'
      ? `${type} with ${model}`
      : type;
}

async function leaderboardOf({ id, type }: Job): Promise<Child> {
  if (type !== 'tune') return false;
  const { metric, items } = await get<Schemas['Leaderboard']>(`jobs/${id}/leaderboard`);
  return section('Best trials', table(...leaderboardTable(metric, items, SHOWN_TRIALS)));
}

function outcomeOf({ id, result, error }: Job): Child {
  if (!result) return errorNote(error?.message ?? 'The job was cancelled.');
  if (!('model' in result)) return section('Result', link(`/datasets/${result.datasetId}`, 'Open the dataset'));
  const { model, estimator, metric, metrics, metricsOn, baseline } = result;
  const ref = `${model.name}@${model.version}`;
  const names = [...new Set([metric, 'accuracy', 'f1', 'logLoss', 'mae', 'r2'])].filter(
    (name) => name in metrics,
  ) as (keyof typeof metrics)[];
  return section(
    `${ref}: ${estimator}`,
    table(
      [`on ${metricsOn} rows`, 'model', 'baseline'],
      names.map((name) => [name, metrics[name], baseline[name]]),
    ),
    note(),
    row(
      button('Open report', () => openReport(`jobs/${id}`)),
      button('Try the model', () => go(`/models/${ref}`)),
    ),
  );
}

export const showJob: View = async (id, show) => {
  let job = await get<Job>(`jobs/${id}`);
  const heading = [element('h1', {}, titleOf(job)), note(`submitted ${when(job.createdAt)}`)];
  const [progress, trials] = [element('div'), element('div')];
  // This section is updated in place, so that the Cancel button keeps its focus.
  const running = section(
    'Progress',
    progress,
    button('Cancel', () => submit(`jobs/${id}/cancel`, {})),
  );
  show(heading, running, trials);
  while (!job.finishedAt) {
    if (!running.isConnected) return;
    const bar = element('progress', { value: job.progress.fraction });
    fill(progress, bar, note(describeProgress(job.progress)));
    try {
      fill(trials, await leaderboardOf(job));
      job = await get<Job>(`jobs/${id}?wait=1`);
    } catch (error) {
      if (error instanceof KeyNeeded) throw error;
      // The error is shown and the poll is retried, because a job survives a server restart.
      fill(progress, bar, errorNote(error));
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  show(heading, outcomeOf(job), warningNotes(job.warnings), await leaderboardOf(job));
};
