import { allRows, holdsStrings, type Frame } from '../data/frame.js';
import { TrainingError } from '../data/errors.js';
import type { WarningCode, Warning } from '../../../shared/codes/codes.js';
import { listOf } from '../../../shared/messages.js';
import type { Experiment } from './experiment.js';
import type { AutomaticColumn, ChosenCandidate } from './feature-choice.js';

/** Fewer values are often all different by chance. */
const MIN_ID_VALUES = 20;
/** `distinct` may be an estimate. */
const NEARLY_UNIQUE = 0.9;
const SAMPLE_ROWS = 1000;

const ID_WORD = /(^|[^a-z])(id|ids|idx|index|key|uuid|row|rownum|no|nr)$/i;
const ID_SUFFIX = /[a-z](Id|ID)$/;
/** What an upload calls a column without a name, and what pandas calls its index. */
const NO_NAME = /^(column\d+|Unnamed: \d+)$/;
/** Several words, or a script that is written without spaces. */
const PROSE =
  /\s|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

const isConstant = ({ distinct, missing }: AutomaticColumn): boolean =>
  distinct === 0 || (distinct === 1 && missing === 0);

/** Prices and counts can be unique too, so an integer also needs an id's name, an id's size, or to number the rows. */
function isIdLike({ name, type, distinct, missing }: AutomaticColumn, frame: Frame): boolean {
  const present = frame.rowCount - missing;
  if (present < MIN_ID_VALUES || distinct < NEARLY_UNIQUE * present || !(type === 'integer' || holdsStrings(type)))
    return false;
  const sample = sampleOf(frame).column(name);
  if (sample.kind === 'strings') {
    const texts = Array.from(sample.codes, (code) => sample.dictionary[code]).filter(Boolean);
    return texts.filter((text) => PROSE.test(text)).length < texts.length / 10;
  }
  const { values } = sample;
  const numbersRows = NO_NAME.test(name) && values.every((value, row) => row === 0 || value > values[row - 1]);
  return ID_WORD.test(name) || ID_SUFFIX.test(name) || numbersRows || values.some(isWide);
}

const sampleOf = (frame: Frame): Frame => frame.take(allRows(Math.min(SAMPLE_ROWS, frame.rowCount)));
const isWide = (value: number): boolean => Math.abs(value) > Number.MAX_SAFE_INTEGER;

function roundingWarnings(candidates: readonly ChosenCandidate[], frame: Frame): Warning[] {
  const columns = candidates.flatMap(({ automatic, groups }) => [
    ...automatic,
    ...groups.flatMap((group) => group.columns),
  ]);
  const integers = new Set(columns.filter(({ type }) => type === 'integer').map(({ name }) => name));
  const sample = sampleOf(frame);
  const wide = [...integers].filter((name) => sample.numbers(name).some(isWide));
  const message = `Integers beyond 2^53 are rounded in ${listOf(wide)}. To keep them apart, upload with types=NAME:category.`;
  return wide.length > 0 ? [{ code: 'integers_rounded', message }] : [];
}

/** Leaves out the constant and id-like columns that the job did not ask for by name. It never looks at the target. */
export function screenFeatures(experiment: Experiment, frame: Frame): Experiment {
  const derived = new Set(experiment.derived.map(({ name }) => name));
  const unnamed = experiment.candidates.flatMap(({ automatic }) =>
    automatic.filter(({ name, isNamed }) => !isNamed && !derived.has(name)),
  );
  const columns = [...new Map(unnamed.map((column) => [column.name, column])).values()];
  const constant = columns.filter(isConstant).map(({ name }) => name);
  const ids = columns.filter((column) => isIdLike(column, frame)).map(({ name }) => name);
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
    const automatic = candidate.automatic.filter(({ name, isNamed }) => isNamed || !leftOut.has(name));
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
