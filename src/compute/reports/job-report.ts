import type { StoredNotice } from '../../shared/codes/codes.js';
import { skillOf, MIN_SKILL } from '../ml/evaluation/baseline.js';
import type { Evaluation } from '../ml/evaluation/evaluation-schema.js';
import type { MetricIntervals } from '../ml/evaluation/intervals/metric-intervals.js';
import type { MetricName, Metrics } from '../ml/evaluation/metrics/metric-names.js';
import type { Params } from '../ml/pipeline/pipeline-spec.js';
import { barChart } from './charts/distributions.js';
import { confusionMap } from './charts/matrices.js';
import {
  actualByPredicted,
  HIGHLIGHTS,
  precisionRecallCurves,
  residualsByPredicted,
  rocCurves,
  scoreByParameter,
} from './charts/performance.js';
import { formatShare, formatValue, leaderboardTable, variedParams, type RankedTrial } from '../../shared/figures.js';
import { html, type Content } from './charts/html.js';
import { figure, page, partOf, section, sideBySide, table, warningList } from './page.js';

const SHOWN = { trials: 20, parameters: 9, classes: 30, features: 20 };

export interface JobFacts {
  /** The model version, as name@version. */
  model: string;
  target: string;
  estimator: string;
  params: Params;
  metric: MetricName;
  metrics: Metrics;
  metricsOn: 'test' | 'validation' | 'train';
  metricIntervals?: MetricIntervals;
  baseline: Metrics;
  /** The evaluation of the final fit. */
  evaluation: Evaluation;
  /** The trials, sorted best first. */
  trials: RankedTrial[];
  importances: [string, number][];
  warnings: StoredNotice[];
  /** An example prediction request. It is undefined if the version has been deleted. */
  curl?: string;
}

function verdict({
  target,
  estimator,
  metric,
  metrics,
  metricsOn,
  baseline,
  evaluation: { rowCounts, classes },
}: JobFacts): string {
  const rows = {
    test: `${formatValue(rowCounts.test)} test rows`,
    validation: 'the validation folds',
    train: 'its own training rows, which flatters it',
  }[metricsOn];
  const skill = skillOf(metric, metrics, baseline);
  const comparison =
    skill === undefined ? 'cannot be compared with' : skill >= MIN_SKILL ? 'beats' : 'is no better than';
  const guess = `always answering the ${classes ? 'most frequent class' : 'mean'}`;
  return `${estimator === 'Blend' ? 'A blend' : estimator} ${comparison} ${guess} for “${target}”: its ${metric} is ${formatValue(metrics[metric])} against ${formatValue(baseline[metric])}, on ${rows}.`;
}

function summary({ metrics, metricIntervals, baseline, params, estimator }: JobFacts): Content {
  const intervalOf = (name: MetricName): string => {
    const interval = metricIntervals?.[name];
    return interval ? `${formatValue(interval.lower)} to ${formatValue(interval.upper)}` : formatValue(undefined);
  };
  const figures = table(
    ['metric', 'model', ...(metricIntervals ? ['95% interval'] : []), 'baseline'],
    Object.entries(metrics).map(([name, value]) => [
      name,
      value,
      ...(metricIntervals ? [intervalOf(name as MetricName)] : []),
      baseline[name as MetricName],
    ]),
  );
  const { members = [], ...own } = params as Params & { members?: { estimator: string; weight: number }[] };
  const settings = Object.entries(own).map(([name, value]) => [name, formatValue(value ?? 'none')]);
  const blend =
    members.length > 0 &&
    table(
      ['member', 'weight'],
      members.map((member) => [member.estimator, member.weight]),
    );
  return section('Model', '', sideBySide(figures, blend, settings.length > 0 && table([estimator, ''], settings)));
}

async function search({ trials: all, metric }: JobFacts): Promise<Content> {
  const trials = all.flatMap(({ mean, ...trial }) => (mean === null ? [] : [{ ...trial, mean }]));
  if (trials.length === 0) return false;
  const [headings, rows] = leaderboardTable(metric, all, SHOWN.trials);
  // Only the first rung is plotted: it has every trial, and scores from different rungs are not comparable.
  const screened = trials.filter(({ rung }) => rung === 0);
  const parameters = [...new Set(screened.map(({ estimator }) => estimator))].flatMap((estimator) =>
    variedParams(screened, estimator).map((name) => ({ estimator, name })),
  );
  const figures = parameters.slice(0, SHOWN.parameters).map(async ({ estimator, name }) => {
    const points = screened
      .filter((trial) => trial.estimator === estimator)
      .map(({ params, mean }) => ({ value: params[name], score: mean }));
    return figure(`${estimator}: ${name}`, await scoreByParameter(points, metric));
  });
  const promoted =
    screened.length < trials.length ? ` The second round gave the best more rows or folds, and ranks first.` : '';
  return [
    section(
      'Leaderboard',
      `${partOf(rows.length, all.length, 'best trials')}Measured on validation rows.${promoted}`,
      table(headings, rows),
    ),
    figures.length > 0 &&
      section(
        'Score by parameter',
        "A point for each trial, with the estimator's best in orange. Other parameters vary too.",
        sideBySide(await Promise.all(figures)),
      ),
  ];
}

async function classification(
  { confusionMatrix: matrix, perClass, curves = [] }: Evaluation,
  rows: string,
): Promise<Content> {
  if (!matrix || !perClass) return false;
  const shown = [...perClass.keys()]
    .sort((a, b) => perClass[b].rows - perClass[a].rows)
    .slice(0, SHOWN.classes)
    .sort((a, b) => a - b);
  const map = await confusionMap(
    shown.map((at) => String(perClass[at].class)),
    shown.map((row) => shown.map((column) => matrix[row][column])),
    shown.map((at) => perClass[at].rows),
  );
  const figures = perClass.map((one) => [
    String(one.class),
    one.rows,
    one.precision,
    one.recall,
    one.f1,
    one.areaUnderROC,
  ]);
  const areaOf = ({ class: label }: (typeof curves)[number]): number =>
    perClass.find((one) => one.class === label)?.areaUnderPR ?? 1;
  const weakestFirst = curves.filter(({ points }) => points.length > 0).sort((a, b) => areaOf(a) - areaOf(b));
  const drawn = weakestFirst.map(({ points }) => points);
  const named = weakestFirst
    .slice(0, HIGHLIGHTS.length)
    .map((curve, at) => `${String(curve.class)} in ${HIGHLIGHTS[at].name}`);
  const whose =
    curves.length === 1
      ? `For the class ${String(curves[0].class)}. The dashed lines are chance.`
      : `A line for each class against the rest. The weakest are ${named.join(', ')}.`;
  return [
    section(
      'Confusion matrix',
      `${partOf(shown.length, perClass.length, 'largest classes')}${rows}`,
      sideBySide(map, table(['class', 'rows', 'precision', 'recall', 'f1', 'ROC area'], figures)),
    ),
    drawn.length > 0 &&
      section(
        'Curves',
        whose,
        sideBySide(
          figure('ROC', await rocCurves(drawn)),
          figure('Precision and recall', await precisionRecallCurves(drawn)),
        ),
      ),
  ];
}

async function regression({ sample, errorRanges, rowCounts }: Evaluation, rows: string): Promise<Content> {
  if (!sample || !errorRanges) return false;
  const total = rowCounts.test ?? rowCounts.train;
  const bars = errorRanges.map(({ from, to, count }) => ({
    label: to === null ? `over ${formatValue(from)}` : `${formatValue(from)} to ${formatValue(to)}`,
    value: count,
    text: `${formatValue(count)} (${formatShare(count / total)})`,
  }));
  const figures = sideBySide(
    figure('Actual by predicted', await actualByPredicted(sample)),
    figure('Residuals', await residualsByPredicted(sample)),
  );
  return [
    section('Residuals', `${partOf(sample.actual.length, total, 'rows of an even sample')}${rows}`, figures),
    section('Absolute errors', rows, await barChart(bars)),
  ];
}

async function importances({ importances: all }: JobFacts): Promise<Content> {
  const bars = all
    .filter(([, share]) => share > 0)
    .slice(0, SHOWN.features)
    .map(([label, value]) => ({ label, value, text: formatShare(value) }));
  return (
    bars.length > 0 &&
    section('Importances', partOf(bars.length, all.length, 'most important columns'), await barChart(bars))
  );
}

export async function jobReport(facts: JobFacts): Promise<string> {
  const { model, evaluation, warnings, curl } = facts;
  const rows = `On the ${evaluation.rowCounts.test ? 'test' : 'training'} rows.`;
  return page(model, [
    html`<p class="lead">${verdict(facts)}</p>`,
    warningList(warnings),
    summary(facts),
    await classification(evaluation, rows),
    await regression(evaluation, rows),
    await importances(facts),
    await search(facts),
    curl !== undefined && section('Call the model', '', html`<pre>${curl}</pre>`),
  ]);
}
