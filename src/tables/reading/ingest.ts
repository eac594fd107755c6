import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { withDatabase } from '../database.js';
import type { Dialect, TableColumn, TableSummary } from '../table-schema.js';
import { fileSource } from './byte-source.js';
import { Cell } from './cell.js';
import { type ColumnPlan, planColumns } from './column-plan.js';
import { ColumnSurvey } from './column-survey.js';
import { type ColumnWriter, stagesAlike, StringWriter } from './column-writer.js';
import { unanimous } from './conventions.js';
import { type DecodedText, decodeText } from './decode.js';
import { Findings } from './findings.js';
import { givenTypes } from './given-types.js';
import { detectLayout, type Layout } from './layout.js';
import type { ReadOptions } from './read-options.js';
import { RowReader } from './row-reader.js';
import { stageRows, writeParquet } from './staging.js';

export interface IngestRequest {
  sourcePath: string;
  parquetPath: string;
  /** Holds what does not fit in memory. Nothing is left in it. */
  scratchDir: string;
  options: ReadOptions;
  threads: number;
}

const GUESS_CELLS = 500_000;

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

function guessPlans(file: DelimitedFile, rows: RowReader): ColumnPlan[] {
  const surveys = file.newSurveys();
  const cell = new Cell(rows.record);
  while (rows.rowCount * surveys.length < GUESS_CELLS && rows.next()) {
    surveys.forEach((survey, field) => {
      cell.load(field);
      survey.add(cell, rows.rowCount);
    });
  }
  return file.plan(surveys, new Findings());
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
async function convert(connection: DuckDBConnection, file: DelimitedFile, parquetPath: string): Promise<TableSummary> {
  const guesses = await file.withRows((rows) => guessPlans(file, rows));
  const surveys = file.newSurveys();
  const first = await file.withRows(async (rows) => {
    const writers = await stageRows(connection, rows, guesses, surveys);
    return { writers, rowCount: rows.rowCount, warnings: rows.warnings() };
  });

  const lastUsed = surveys.findLastIndex(({ values, fillers, nullWords }) => values > fillers || nullWords.size > 0);
  const kept = surveys.slice(0, Math.max(file.layout.namedWidth, lastUsed + 1));
  const findings = new Findings();
  const plans = file.plan(kept, findings);
  const warnings = [...file.text.warnings, ...file.layout.warnings, ...first.warnings, ...findings.conclude()];

  const guessedRight = plans.every((plan, position) => stagesAlike(plan, guesses[position]));
  const writers = guessedRight ? first.writers : await file.withRows((rows) => stageRows(connection, rows, plans));
  const { rowCount } = first;
  const columns = kept.map((survey, position) => describeColumn(survey, plans[position], writers[position], rowCount));
  const types = columns.map(({ type }) => type);
  await writeParquet(connection, parquetPath, types, writers);
  return { rowCount, columns, dialect: describeDialect(file, columns), warnings };
}

/** Turns a delimited text file into typed Parquet, whose columns are named by `storedName`. Throws `TableError`. */
export async function ingestFile(request: IngestRequest): Promise<TableSummary> {
  const { sourcePath, parquetPath, scratchDir, options, threads } = request;
  const file = new DelimitedFile(decodeText(fileSource(sourcePath), options.encoding), options);
  await mkdir(scratchDir, { recursive: true });
  const spillDir = await mkdtemp(join(scratchDir, 'spill-'));
  try {
    return await withDatabase({ threads, spillDir }, (connection) => convert(connection, file, parquetPath));
  } finally {
    await rm(spillDir, { recursive: true, force: true });
  }
}
