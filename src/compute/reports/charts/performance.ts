import type { CurvePoint, Evaluation } from '../../ml/evaluation/evaluation-schema.js';
import { formatValue } from '../../../shared/figures.js';
import type { Html } from './html.js';
import { COLORS, draw, labelled, quantity } from './chart.js';

const SIZE = { width: 300, height: 280 };
const UNIT = { domain: [0, 1] };
/** A parameter gets a log axis if its maximum is more than this many times its minimum. */
const LOG_SPAN = 30;

/** The colors of the first three curves in a chart with several. */
export const HIGHLIGHTS = [
  { name: 'orange', color: COLORS.accent },
  { name: 'purple', color: '#8e44ad' },
  { name: 'green', color: '#1e8449' },
];

type Pair = { x: number; y: number };
const guide = (values: Pair[]) => ({
  data: { values },
  mark: { type: 'line' as const, color: COLORS.muted, strokeDash: [4, 4], strokeWidth: 1 },
});

function curves(lines: Pair[][], titles: [string, string], chance: Pair[]): Promise<Html> {
  const colorOf = (line: number): string =>
    lines.length === 1 ? COLORS.main : (HIGHLIGHTS.at(line)?.color ?? COLORS.light);
  // The list is reversed so that the highlighted curves are drawn last, on top.
  const values = lines
    .flatMap((points, line) => points.map((point, order) => ({ ...point, line, order, color: colorOf(line) })))
    .reverse();
  const mark = { type: 'line', strokeWidth: lines.length > HIGHLIGHTS.length ? 1.3 : 2 } as const;
  return draw({
    ...SIZE,
    encoding: { x: quantity('x', titles[0], UNIT), y: quantity('y', titles[1], UNIT) },
    layer: [
      ...(chance.length > 0 ? [guide(chance)] : []),
      {
        data: { values },
        mark,
        encoding: { detail: { field: 'line' }, order: { field: 'order' }, color: { field: 'color', scale: null } },
      },
    ],
  });
}

export function rocCurves(classes: readonly CurvePoint[][]): Promise<Html> {
  const lines = classes.map((points) => [
    { x: 0, y: 0 },
    ...points.map((point) => ({ x: point.falsePositiveRate, y: point.truePositiveRate })),
  ]);
  return curves(
    lines,
    ['false positive rate', 'true positive rate'],
    [0, 1].map((x) => ({ x, y: x })),
  );
}

/**
 * Draws precision-recall curves. A single curve gets a dashed chance line at the positive rate, which is the precision
 * of its last point.
 */
export function precisionRecallCurves(classes: readonly CurvePoint[][]): Promise<Html> {
  const lines = classes.map((points) => points.map((point) => ({ x: point.truePositiveRate, y: point.precision })));
  const last = lines.length === 1 ? lines[0].at(-1) : undefined;
  return curves(lines, ['recall', 'precision'], last ? [0, 1].map((x) => ({ x, y: last.y })) : []);
}

function scatter(values: Pair[], titles: [string, string], ideal: (x: number) => number): Promise<Html> {
  const xs = values.map(({ x }) => x);
  return draw({
    width: 440,
    height: 300,
    encoding: { x: quantity('x', titles[0]), y: quantity('y', titles[1]) },
    layer: [
      { data: { values }, mark: { type: 'circle', size: 16, opacity: 0.45 } },
      guide([Math.min(...xs), Math.max(...xs)].map((x) => ({ x, y: ideal(x) }))),
    ],
  });
}

type Sample = NonNullable<Evaluation['sample']>;

export function actualByPredicted({ actual, predicted }: Sample): Promise<Html> {
  return scatter(
    predicted.map((x, at) => ({ x, y: actual[at] })),
    ['predicted', 'actual'],
    (x) => x,
  );
}

export function residualsByPredicted({ actual, predicted }: Sample): Promise<Html> {
  return scatter(
    predicted.map((x, at) => ({ x, y: actual[at] - x })),
    ['predicted', 'actual − predicted'],
    () => 0,
  );
}

/**
 * Plots each trial's validation score against one parameter. `trials` is sorted best first, and the best is
 * highlighted.
 */
export function scoreByParameter(trials: readonly { value: unknown; score: number }[], metric: string): Promise<Html> {
  const numbers = trials.map(({ value }) => value).filter((value) => typeof value === 'number');
  const isNumeric = numbers.length === trials.length;
  const labels = isNumeric ? [] : [...new Set(trials.map(({ value }) => formatValue(value ?? 'none')))].sort();
  const isLog = Math.min(...numbers) > 0 && Math.max(...numbers) > LOG_SPAN * Math.min(...numbers);
  const values = trials
    .map(({ value, score }, at) => ({
      x: isNumeric ? value : labels.indexOf(formatValue(value ?? 'none')),
      score,
      isBest: at === 0,
    }))
    .reverse();
  return draw(
    {
      data: { values },
      width: 340,
      height: 190,
      autosize: { type: 'fit', contains: 'padding' },
      mark: { type: 'circle', size: 50, opacity: 0.8 },
      encoding: {
        x: isNumeric
          ? quantity('x', null, { type: isLog ? 'log' : 'linear', zero: false, padding: 12, nice: false })
          : labelled('x', null, labels.length > 4 ? -30 : 0),
        y: quantity('score', metric, { zero: false, padding: 10 }),
        color: { condition: { test: 'datum.isBest', value: COLORS.accent }, value: COLORS.main },
      },
    },
    labels,
  );
}
