import type { StoredNotice } from '../../shared/codes/codes.js';
import type { ColumnProfile, Profile } from '../tables/profile/profile-schema.js';
import { barChart, boxPlots, histogram } from './charts/distributions.js';
import { correlationMap } from './charts/matrices.js';
import { formatShare, formatValue, shorten } from '../../shared/figures.js';
import { html, type Content } from './charts/html.js';
import { figure, page, partOf, section, sideBySide, table, warningList } from './page.js';

/** The maximum number of items in each section of the report. The table of columns is never cut. */
const SHOWN = {
  missing: 25,
  histograms: 48,
  categories: 24,
  values: 6,
  classes: 30,
  boxPlots: 12,
  correlated: 36,
  pairs: 10,
};
const CAPTION_LENGTH = 32;

export interface DatasetFacts {
  name: string;
  by?: string;
  warnings: StoredNotice[];
}

const counted = (count: number, total: number): string => `${formatValue(count)} (${formatShare(count / total)})`;

function columnTable({ columns }: Profile): Content {
  const cell = (value: unknown): unknown =>
    typeof value === 'string' ? shorten(value.replace(/T(\d\d:\d\d).*/, ' $1'), 28) : value;
  const rows = columns.map(({ name, type, missing, distinct, min, median, mean, max, stddev, mode }) => [
    name,
    type,
    missing,
    distinct,
    ...[min, median, mean, max, stddev].map(cell),
    cell(formatValue(mode)),
  ]);
  return section(
    'Columns',
    '',
    table(['name', 'type', 'missing', 'distinct', 'min', 'median', 'mean', 'max', 'deviation', 'most frequent'], rows),
  );
}

async function missingValues({ columns, rowCount }: Profile): Promise<Content> {
  const gaps = columns.filter(({ missing }) => missing > 0).sort((a, b) => b.missing - a.missing);
  if (gaps.length === 0) return section('Missing values', 'No value is missing.');
  const bars = gaps
    .slice(0, SHOWN.missing)
    .map(({ name, missing }) => ({ label: name, value: missing, text: counted(missing, rowCount) }));
  return section('Missing values', partOf(bars.length, gaps.length, 'columns with the most'), await barChart(bars));
}

async function distributions({ columns }: Profile): Promise<Content> {
  const varied = columns.filter(({ distinct }) => distinct > 1);
  const ordered = varied.filter((column) => column.histogram?.length);
  const categories = varied.filter(
    ({ type, topValues }) => (type === 'category' || type === 'boolean') && topValues[0].count > 1,
  );
  const frequentValues = ({ topValues, count, distinct }: ColumnProfile) => {
    const shown = topValues
      .slice(0, SHOWN.values)
      .map(({ value, count: rows }) => ({ label: shorten(String(value), 14), value: rows }));
    const rest = {
      label: `${formatValue(distinct - shown.length)} more`,
      value: shown.reduce((left, { value }) => left - value, count),
    };
    return barChart(
      [...shown, ...(rest.value > 0 ? [rest] : [])].map((bar) => ({ ...bar, text: formatShare(bar.value / count) })),
      250,
    );
  };
  const gallery = async (
    heading: string,
    all: ColumnProfile[],
    most: number,
    chart: typeof histogram,
  ): Promise<Content> => {
    const figures = await Promise.all(
      all.slice(0, most).map(async (column) => figure(shorten(column.name, CAPTION_LENGTH), await chart(column))),
    );
    const note = all.length > most && `The first ${most} of ${all.length}. Choose others with ?columns=NAME,PREFIX*.`;
    return all.length > 0 && section(heading, note, sideBySide(figures));
  };
  return [
    await gallery('Histograms', ordered, SHOWN.histograms, histogram),
    await gallery('Frequent values', categories, SHOWN.categories, frequentValues),
  ];
}

/** Returns eta squared: the between-group share of a column's variance. */
function separation({ mean, stddev, count }: ColumnProfile, groups: readonly ColumnProfile[]): number {
  return (
    groups.reduce((sum, group) => sum + group.count * ((Number(group.mean) - Number(mean)) / (stddev ?? NaN)) ** 2, 0) /
      count || 0
  );
}

async function classes({ columns, groups, rowCount }: Profile, by?: string): Promise<Content> {
  if (by === undefined || groups.length === 0)
    return section('Classes', 'Add ?by=COLUMN to see the balance of its classes, and box plots for each.');
  const largest = new Set(groups.toSorted((a, b) => b.rowCount - a.rowCount).slice(0, SHOWN.classes));
  const shown = groups.filter((group) => largest.has(group));
  const labels = shown.map(({ value }) => String(value ?? '(missing)'));
  const balance = await barChart(
    shown.map((group, at) => ({ label: labels[at], value: group.rowCount, text: counted(group.rowCount, rowCount) })),
  );
  const numeric = columns
    .map((column, at) => ({ column, byClass: shown.map((group) => group.columns[at]) }))
    .filter(
      ({ column: { name, type, distinct } }) =>
        name !== by && distinct > 2 && (type === 'number' || type === 'integer'),
    )
    .map((entry) => ({ ...entry, share: separation(entry.column, entry.byClass) }))
    .sort((a, b) => b.share - a.share);
  const figures = await Promise.all(
    numeric
      .slice(0, SHOWN.boxPlots)
      .map(async ({ column, byClass }) =>
        figure(shorten(column.name, CAPTION_LENGTH), await boxPlots(labels, byClass)),
      ),
  );
  const order =
    numeric.length > figures.length
      ? partOf(figures.length, numeric.length, 'columns that differ most between classes')
      : 'The columns that differ most between classes come first. ';
  return [
    section(
      `Class balance of ${by}`,
      `${partOf(shown.length, groups.length, 'largest classes')}Choose another column with ?by=COLUMN.`,
      balance,
    ),
    figures.length > 0 &&
      section(
        `Box plots by ${by}`,
        `${order}Whiskers reach to 1.5 interquartile ranges, and outliers are not drawn.`,
        sideBySide(figures),
      ),
  ];
}

async function correlations({ correlation: { columns, matrix } }: Profile): Promise<Content> {
  const pairs = matrix
    .flatMap((row, first) => row.slice(0, first).flatMap((r, second) => (r === null ? [] : [{ first, second, r }])))
    .sort((a, b) => Math.abs(b.r) - Math.abs(a.r));
  if (pairs.length === 0) return false;
  const chosen = [...new Set(pairs.flatMap(({ first, second }) => [first, second]))]
    .slice(0, SHOWN.correlated)
    .sort((a, b) => a - b);
  const map = await correlationMap(
    chosen.map((at) => columns[at]),
    chosen.map((row) => chosen.map((column) => matrix[row][column])),
  );
  const strongest = table(
    ['strongest pairs', '', 'r'],
    pairs.slice(0, SHOWN.pairs).map(({ first, second, r }) => [columns[second], columns[first], r]),
  );
  return section(
    'Correlations',
    partOf(chosen.length, columns.length, 'columns in the strongest pairs'),
    sideBySide(map, strongest),
  );
}

export async function datasetReport({ name, by, warnings }: DatasetFacts, profile: Profile): Promise<string> {
  return page(name, [
    html`<p class="lead">${formatValue(profile.rowCount)} rows and ${formatValue(profile.columns.length)} columns.</p>`,
    warningList([...warnings, ...profile.warnings]),
    columnTable(profile),
    await missingValues(profile),
    await classes(profile, by),
    await distributions(profile),
    await correlations(profile),
  ]);
}
