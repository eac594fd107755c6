import { allRows, holdsStrings, type Frame } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { WarningCode, Warning } from '../../../shared/codes/codes.js';
import { listOf } from '../../../shared/messages.js';
import type { Experiment } from './experiment.js';
import type { AutomaticColumn } from './automatic-encoding.js';
import type { ChosenCandidate } from './feature-choice.js';
import { exceedsSafeInteger, ID_SAMPLE_ROWS, isIdLike, type FirstValues } from './id-like.js';
import { stringContentOf, type StringContent } from './string-content.js';

const CONTENT_SAMPLE_VALUES = 1000;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

const isConstant = ({ distinct, missing }: AutomaticColumn): boolean =>
  distinct === 0 || (distinct === 1 && missing === 0);

const distinctColumns = (columns: readonly AutomaticColumn[]): AutomaticColumn[] => [
  ...new Map(columns.map((column) => [column.name, column])).values(),
];

const sampleOf = (frame: Frame): Frame => frame.take(allRows(Math.min(ID_SAMPLE_ROWS, frame.rowCount)));

function firstValues(frame: Frame, name: string): FirstValues {
  const sample = sampleOf(frame).column(name);
  return sample.kind === 'strings' ? Array.from(sample.codes, (code) => sample.dictionary[code]) : sample.values;
}

/** The sample spans the rows, as a file may be sorted. Its steps are uneven, so that it follows no cycle in them. */
function contentOf({ name, missing }: AutomaticColumn, frame: Frame, tableRows: number): StringContent | undefined {
  const step = Math.max(1, Math.floor(((tableRows - missing) * frame.rowCount) / tableRows / CONTENT_SAMPLE_VALUES));
  const rows = allRows(Math.floor(frame.rowCount / step)).map((at) => (at + ((at * GOLDEN_RATIO) % 1)) * step);
  const { codes, dictionary } = frame.take(rows).strings(name);
  return stringContentOf(Array.from(codes, (code) => dictionary[code]));
}

function roundingWarnings(candidates: readonly ChosenCandidate[], frame: Frame): Warning[] {
  const columns = candidates.flatMap(({ automatic, groups }) => [
    ...automatic,
    ...groups.flatMap((group) => group.columns),
  ]);
  const integers = new Set(columns.filter(({ type }) => type === 'integer').map(({ name }) => name));
  const sample = sampleOf(frame);
  const wide = [...integers].filter((name) => sample.numbers(name).some(exceedsSafeInteger));
  const message = `Integers beyond 2^53 are rounded in ${listOf(wide)}. To keep them apart, upload with types=NAME:category.`;
  return wide.length > 0 ? [{ code: 'integers_rounded', message }] : [];
}

/**
 * Finds what each string column holds, and drops constant and id-like columns unless the job names them. It never reads
 * the target, so it cannot leak it. `frame` may be a sample of the `tableRows` rows that the columns' summaries count.
 */
export function screenFeatures(experiment: Experiment, frame: Frame, tableRows = frame.rowCount): Experiment {
  const derived = new Set(experiment.derived.map(({ name }) => name));
  const raw = experiment.candidates.flatMap(({ automatic }) => automatic.filter(({ name }) => !derived.has(name)));
  const strings = distinctColumns(raw.filter(({ type }) => holdsStrings(type)));
  const contents = new Map(strings.map((column) => [column.name, contentOf(column, frame, tableRows)]));
  const columns = distinctColumns(raw.filter(({ name, isNamed }) => !isNamed && !contents.get(name)));
  const constant = columns.filter(isConstant).map(({ name }) => name);
  const ids = columns
    .filter((column) => isIdLike(column, tableRows, () => firstValues(frame, column.name)))
    .map(({ name }) => name);
  const warn = (code: WarningCode, names: string[], reason: string): Warning[] =>
    names.length > 0
      ? [{ code, message: `Left out, as ${reason}: ${listOf(names)}. To keep a column, name it in features.` }]
      : [];
  const warnings = [
    ...warn('constant_columns', constant, 'constant or empty'),
    ...warn('id_like_columns', ids, 'identifiers'),
  ];

  const leftOut = new Set([...constant, ...ids]);
  const candidates = experiment.candidates.map((candidate) => {
    const automatic = candidate.automatic
      .filter(({ name, isNamed }) => isNamed || !leftOut.has(name))
      .map((column) => ({ ...column, content: contents.get(column.name) }));
    if (automatic.length + candidate.groups.length > 0) return { ...candidate, automatic };
    throw new TrainingError(
      'no_features',
      `No column is left to learn from. ${warnings.map(({ message }) => message).join(' ')}`,
    );
  });
  return {
    ...experiment,
    candidates,
    warnings: [...experiment.warnings, ...warnings, ...roundingWarnings(candidates, frame)],
  };
}
