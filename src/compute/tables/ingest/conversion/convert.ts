import type { Warning } from '../../../../shared/codes/codes.js';
import type { DatabaseLimits } from '../../database.js';
import type { Dialect, TableColumn, TableSummary } from '../../table-schema.js';
import { type ColumnPlan, holdsNumbers, planColumns } from '../types/column-plan.js';
import { ColumnSurvey } from '../types/column-survey.js';
import { type ColumnWriter, storesAlike, StringWriter } from '../types/column-writer.js';
import { unanimous } from '../types/conventions.js';
import { Findings } from '../types/findings.js';
import { givenTypes } from '../types/given-types.js';
import { countSpellings, labelEvidence, mayHoldLabels, type Spellings } from '../types/numeric-labels.js';
import type { ReadOptions } from '../records/read-options.js';
import { RowBlock } from './row-block.js';
import { serialWarnings, variantWarnings } from '../types/suspicions.js';
import type { Rows, TableSource } from '../records/table-source.js';
import { writeParquet } from './write-parquet.js';

export interface Destination {
  parquetPath: string;
  /** A folder for temporary files. */
  folder: string;
  limits: DatabaseLimits;
}

export type Converted = Omit<TableSummary, 'dialect'> & { dialect: Omit<Dialect, 'compression'> };

/**
 * The share of the file that is sampled to guess column types. A wrong guess costs a second pass, so the sample grows
 * with the file.
 */
const GUESS_SHARE = 0.02;
const MIN_GUESS_BYTES = 256 << 10;

function newSurveys({ names, ownTypes, ownUnits, onlyStrings }: TableSource, options: ReadOptions): ColumnSurvey[] {
  const types = givenTypes(names, options.types);
  return names.map(
    (name, at) =>
      new ColumnSurvey(name, types[at] ?? ownTypes?.[at], options.nullValues, onlyStrings?.[at], ownUnits?.[at]),
  );
}

async function withRows<Result>(source: TableSource, read: (rows: Rows) => Result | Promise<Result>): Promise<Result> {
  const rows = source.openRows();
  try {
    return await read(rows);
  } finally {
    rows.record.close();
  }
}

/** Drops trailing columns that have neither a name nor a value. */
function usedColumns(surveys: ColumnSurvey[], { namedWidth }: TableSource): ColumnSurvey[] {
  const lastUsed = surveys.findLastIndex(({ values, fillers, nullWords }) => values > fillers || nullWords.size > 0);
  return surveys.slice(0, Math.max(namedWidth, lastUsed + 1));
}

/**
 * Marks the columns whose numbers are labels. That takes a pass over the rows, but only for the rare columns that
 * `mayHoldLabels`. `counted` keeps their spellings by field from one call to the next.
 */
async function markLabels(
  source: TableSource,
  surveys: ColumnSurvey[],
  counted: Map<number, Spellings>,
): Promise<void> {
  const fields = [...surveys.keys()].filter((field) => holdsNumbers(surveys[field]) && mayHoldLabels(surveys[field]));
  const uncounted = fields.filter((field) => !counted.has(field));
  if (uncounted.length > 0) {
    const spellings = await withRows(source, (rows) => countSpellings(rows, uncounted));
    uncounted.forEach((field, at) => counted.set(field, spellings[at]));
  }
  for (const field of fields) surveys[field].labels = labelEvidence(surveys[field], counted.get(field));
}

function sample(source: TableSource, rows: Rows, options: ReadOptions): { surveys: ColumnSurvey[]; rowBytes: number } {
  const bytes = Math.max(MIN_GUESS_BYTES, source.bytes * GUESS_SHARE);
  const surveys = newSurveys(source, options);
  const block = new RowBlock();
  while (rows.bytesRead < bytes && block.fill(rows)) surveys.forEach((survey, field) => block.survey(field, survey));
  return { surveys: usedColumns(surveys, source), rowBytes: rows.bytesRead / rows.rowCount };
}

function describeColumn(survey: ColumnSurvey, plan: ColumnPlan, writer: ColumnWriter, rowCount: number): TableColumn {
  const mayBeText = plan.type === 'category' && !survey.givenType && writer instanceof StringWriter;
  return {
    name: survey.name,
    type: mayBeText ? writer.evidentType() : plan.type,
    missing: writer.missing,
    distinct: Math.min(writer.distinct.count, rowCount - writer.missing),
    reading: writer.completeReading(plan.reading),
  };
}

function describeDialect({ form }: TableSource, columns: TableColumn[], options: ReadOptions): Converted['dialect'] {
  const decimals = columns.flatMap(({ reading }) => reading.decimal ?? []);
  const decimal = decimals.length === 0 ? (options.decimal ?? '.') : (unanimous(decimals) ?? null);
  return {
    ...form,
    // Formats other than CSV store typed numbers, so they report a decimal mark only if text was parsed with a decimal
    // comma.
    decimal: form.format === 'csv' || decimal === ',' ? decimal : null,
    dateOrder: unanimous(columns.map(({ reading }) => reading.dateOrder)) ?? null,
  };
}

function suspicions(columns: TableColumn[], surveys: ColumnSurvey[], writers: ColumnWriter[]): Warning[] {
  const serials = columns.filter(
    ({ type }, at) => surveys[at].likeSerials && (type === 'integer' || type === 'number'),
  );
  const categories = writers.flatMap((writer, at) => {
    const { name, type } = columns[at];
    return type === 'category' && writer instanceof StringWriter ? [{ name, values: writer.firstValues }] : [];
  });
  return [...serialWarnings(serials.map(({ name }) => name)), ...variantWarnings(categories)];
}

/**
 * Converts a table to Parquet with the column types guessed from its first rows, and surveys every row in the same
 * pass. The file is read a second time only if the full survey gives different types.
 */
export async function convertTable(
  source: TableSource,
  { parquetPath, limits }: Destination,
  options: ReadOptions,
): Promise<Converted> {
  const sampled = await withRows(source, (rows) => sample(source, rows, options));
  const spellings = new Map<number, Spellings>();
  await markLabels(source, sampled.surveys, spellings);
  const guessed = planColumns(sampled.surveys, source, options, new Findings());
  const target = { path: parquetPath, limits, fileBytes: source.bytes, rowBytes: sampled.rowBytes };
  const surveys = newSurveys(source, options);
  const first = await withRows(source, async (rows) => {
    const writers = await writeParquet(target, rows, guessed, surveys);
    return { writers, rowCount: rows.rowCount, warnings: rows.warnings() };
  });

  const used = usedColumns(surveys, source);
  await markLabels(source, used, spellings);
  const findings = new Findings();
  const plans = planColumns(used, source, options, findings);
  const warnings = [...source.warnings, ...first.warnings, ...findings.conclude()];

  const guessedRight =
    plans.length === guessed.length && plans.every((plan, index) => storesAlike(plan, guessed[index]));
  const writers = guessedRight ? first.writers : await withRows(source, (rows) => writeParquet(target, rows, plans));
  const { rowCount } = first;
  const columns = used.map((survey, index) => describeColumn(survey, plans[index], writers[index], rowCount));
  warnings.push(...suspicions(columns, used, writers));
  return { rowCount, columns, dialect: describeDialect(source, columns, options), warnings };
}
