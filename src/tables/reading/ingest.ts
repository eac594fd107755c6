import { mkdir, mkdtemp, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { DatabaseLimits } from '../database.js';
import type { Dialect, TableColumn, TableSummary } from '../table-schema.js';
import { fileSource } from './byte-source.js';
import { type ColumnPlan, planColumns } from './column-plan.js';
import { ColumnSurvey } from './column-survey.js';
import { type ColumnWriter, storesAlike, StringWriter } from './column-writer.js';
import { unanimous } from './conventions.js';
import { type DecodedText, decodeText } from './decode.js';
import { Findings } from './findings.js';
import { givenTypes } from './given-types.js';
import { detectLayout, type Layout } from './layout.js';
import type { ReadOptions } from './read-options.js';
import { RowBlock } from './row-block.js';
import { RowReader } from './row-reader.js';
import { writeParquet } from './write-parquet.js';

export interface IngestRequest {
  sourcePath: string;
  parquetPath: string;
  /** Holds what does not fit in memory. Nothing is left in it. */
  scratchDir: string;
  options: ReadOptions;
  threads: number;
}

/** A wrong guess costs a second pass, so a larger file is worth a larger sample. */
const GUESS_SHARE = 0.02;
const MIN_GUESS_BYTES = 256 << 10;

/** One file, which can be surveyed and read more than once. */
class DelimitedFile {
  readonly layout: Layout;

  constructor(
    readonly text: DecodedText,
    readonly options: ReadOptions,
  ) {
    this.layout = detectLayout(text.source, options);
  }

  newSurveys(): ColumnSurvey[] {
    const types = givenTypes(this.layout.names, this.options.types);
    return this.layout.names.map((name, position) => new ColumnSurvey(name, types[position], this.options.nullValues));
  }

  plan(surveys: ColumnSurvey[], findings: Findings): ColumnPlan[] {
    return planColumns(surveys, this.layout.delimiter, this.options, findings);
  }

  async withRows<Result>(read: (rows: RowReader) => Result | Promise<Result>): Promise<Result> {
    const rows = new RowReader(this.text.source, this.layout, this.options.onBadRow ?? 'fail');
    try {
      return await read(rows);
    } finally {
      rows.record.close();
    }
  }
}

/** Leaves out unnamed columns at the end that hold nothing. */
function usedColumns(surveys: ColumnSurvey[], { namedWidth }: Layout): ColumnSurvey[] {
  const lastUsed = surveys.findLastIndex(({ values, fillers, nullWords }) => values > fillers || nullWords.size > 0);
  return surveys.slice(0, Math.max(namedWidth, lastUsed + 1));
}

function guess(file: DelimitedFile, rows: RowReader, bytes: number): { plans: ColumnPlan[]; rowBytes: number } {
  const surveys = file.newSurveys();
  const block = new RowBlock();
  while (rows.bytesRead < bytes && block.fill(rows)) surveys.forEach((survey, field) => block.survey(field, survey));
  const plans = file.plan(usedColumns(surveys, file.layout), new Findings());
  return { plans, rowBytes: rows.bytesRead / rows.rowCount };
}

function describeColumn(survey: ColumnSurvey, plan: ColumnPlan, writer: ColumnWriter, rowCount: number): TableColumn {
  const mayBeText = plan.type === 'category' && !survey.givenType && writer instanceof StringWriter;
  return {
    name: survey.name,
    type: mayBeText ? writer.evidentType() : plan.type,
    missing: writer.missing,
    distinct: Math.min(writer.distinct.count, rowCount - writer.missing),
    reading: plan.reading,
  };
}

function describeDialect({ text, layout, options }: DelimitedFile, columns: TableColumn[]): Dialect {
  const decimals = columns.flatMap(({ reading }) => reading.decimal ?? []);
  return {
    format: 'csv',
    encoding: text.encoding,
    delimiter: layout.delimiter,
    header: layout.header !== undefined,
    skipRows: layout.skipRows,
    decimal: decimals.length === 0 ? (options.decimal ?? '.') : (unanimous(decimals) ?? null),
    dateOrder: unanimous(columns.map(({ reading }) => reading.dateOrder)) ?? null,
  };
}

/**
 * Converts by the types that the first rows suggest while it surveys every row. Only if the whole survey calls for
 * other types is the file read a second time.
 */
async function convert(file: DelimitedFile, size: number, path: string, limits: DatabaseLimits): Promise<TableSummary> {
  const guessed = await file.withRows((rows) => guess(file, rows, Math.max(MIN_GUESS_BYTES, size * GUESS_SHARE)));
  const target = { path, limits, fileBytes: size, rowBytes: guessed.rowBytes };
  const surveys = file.newSurveys();
  const first = await file.withRows(async (rows) => {
    const writers = await writeParquet(target, rows, guessed.plans, surveys);
    return { writers, rowCount: rows.rowCount, warnings: rows.warnings() };
  });

  const used = usedColumns(surveys, file.layout);
  const findings = new Findings();
  const plans = file.plan(used, findings);
  const warnings = [...file.text.warnings, ...file.layout.warnings, ...first.warnings, ...findings.conclude()];

  const guessedRight =
    plans.length === guessed.plans.length && plans.every((plan, index) => storesAlike(plan, guessed.plans[index]));
  const writers = guessedRight ? first.writers : await file.withRows((rows) => writeParquet(target, rows, plans));
  const { rowCount } = first;
  const columns = used.map((survey, index) => describeColumn(survey, plans[index], writers[index], rowCount));
  return { rowCount, columns, dialect: describeDialect(file, columns), warnings };
}

/** Turns a delimited text file into typed Parquet, whose columns are named by `storedName`. Throws `TableError`. */
export async function ingestFile(request: IngestRequest): Promise<TableSummary> {
  const { sourcePath, parquetPath, scratchDir, options, threads } = request;
  const file = new DelimitedFile(decodeText(fileSource(sourcePath), options.encoding), options);
  await mkdir(scratchDir, { recursive: true });
  const spillDir = await mkdtemp(join(scratchDir, 'spill-'));
  try {
    return await convert(file, (await stat(sourcePath)).size, parquetPath, { threads, spillDir });
  } catch (error) {
    await rm(parquetPath, { force: true });
    throw error;
  } finally {
    await rm(spillDir, { recursive: true, force: true });
  }
}
