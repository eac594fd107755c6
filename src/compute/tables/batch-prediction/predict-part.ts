import { DOUBLE, DuckDBDataChunk, type DuckDBAppender } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { hitCounter, type RowSketch } from '../../ml/evaluation/seen-rows.js';
import type { KnownInput } from '../../ml/inputs/known-inputs.js';
import { answeredAs } from '../../ml/runtime/answer-options.js';
import {
  checkFinite,
  fittingRows,
  joinAnswers,
  sliceRows,
  type Answers,
  type PackedRows,
} from '../../ml/runtime/packed-rows.js';
import type { ModelSession } from '../../ml/runtime/session.js';
import { sqlString, withDatabase } from '../database.js';
import { TableError } from '../errors.js';
import { toJsonValue } from '../json-values.js';
import type { Resources } from '../sql/sandbox.js';
import { parquetFormat } from '../store-table.js';
import { scanOf, type TableFile } from '../table-file.js';
import { storedName, type TableColumn } from '../table-schema.js';
import { CategoryMatcher } from '../values/category-matcher.js';
import { mergeFlags, strictRefusal, type Flag } from '../values/input-flags.js';
import { RowPacker } from '../values/row-packer.js';
import { numberReader, stringReader } from '../values/value-reader.js';
import { columnAdapters } from './adapters.js';
import { BOUND_COLUMNS, type BatchPredictionPlan } from './plan.js';
import type { PartTally } from './tally.js';

export interface PartRequest extends Resources {
  table: TableFile;
  plan: BatchPredictionPlan;
  known: KnownInput[];
  rowSketch?: RowSketch;
  firstRow: number;
  rowCount: number;
  outputPath: string;
}

/** Marks a target value that is unreadable or is a class unknown to the model. A missing target is NaN. */
export const UNKNOWN_TRUTH = -Infinity;

/**
 * Returns the names of a part's probability columns. A part holds the kept columns, then `truth`, `predicted` and the
 * probabilities as doubles. Classes are stored as indices.
 */
export function probabilityNames({ contract, target, shownClasses }: BatchPredictionPlan): string[] {
  return (target === undefined ? shownClasses : (contract.classes ?? [])).map((_, at) => `p${at}`);
}

export const boundNames = ({ asked }: BatchPredictionPlan): string[] => (asked?.interval ? BOUND_COLUMNS : []);

/** A part ends with the rows' weights, if the metrics have any. An unreadable weight is NaN. */
export const weightNames = ({ weight }: BatchPredictionPlan): string[] => (weight === undefined ? [] : ['weight']);

const selected = ({ type }: TableColumn, position: number): string =>
  type === 'number' ? `coalesce(${storedName(position)}, 'nan'::DOUBLE)` : storedName(position);

/** Returns a column's values as JSON values, so that batch and online predictions share the same parsing code. */
function rawValues(chunk: DuckDBDataChunk, index: number, { type }: TableColumn): unknown[] {
  if (type !== 'number') return chunk.getColumnValues(index).map(toJsonValue);
  const values = new Float64Array(chunk.rowCount);
  new Uint8Array(values.buffer).set(
    duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk.chunk, index), values.byteLength),
  );
  return values.includes(NaN) ? [...values].map((value) => (Number.isNaN(value) ? null : value)) : [...values];
}

function truthReader({ contract: { classes }, reading: { target } }: BatchPredictionPlan): (raw: unknown) => number {
  const areWords = typeof classes?.[0] === 'string';
  const read = areWords ? stringReader(target) : numberReader(target);
  const indices = classes && new Map(classes.map((label, index) => [areWords ? label : Number(label), index]));
  const matcher = new CategoryMatcher(classes?.map(String) ?? []);
  return (raw) => {
    const sent = read(raw);
    const value = typeof sent === 'string' ? matcher.match(sent) : sent;
    if (value === undefined) return UNKNOWN_TRUTH;
    if (value === '' || Number.isNaN(value)) return NaN;
    return indices ? (indices.get(value) ?? UNKNOWN_TRUTH) : Number(value);
  };
}

async function answer(session: ModelSession, rows: PackedRows): Promise<Answers> {
  const parts: Answers[] = [];
  for (let start = 0; start < rows.rowCount; start += parts[parts.length - 1].predictions.length) {
    parts.push(await session.run(sliceRows(rows, start, fittingRows(rows, start, rows.rowCount).count)));
  }
  return joinAnswers(parts);
}

function append(appender: DuckDBAppender, columns: Float64Array<ArrayBuffer>[]): void {
  const chunk = DuckDBDataChunk.create(
    columns.map(() => DOUBLE),
    columns[0].length,
  );
  columns.forEach((values, at) =>
    duckdb.copy_data_to_vector(duckdb.data_chunk_get_vector(chunk.chunk, at), 0, values.buffer, 0, values.byteLength),
  );
  appender.appendDataChunk(chunk);
}

/**
 * Streams a range of rows through the model, one DuckDB chunk at a time, and writes the predictions as a Parquet part.
 */
export async function predictPart(
  request: PartRequest,
  session: ModelSession,
  onProgress: (fraction: number) => void,
): Promise<PartTally> {
  const { table, plan, known, firstRow, rowCount, outputPath } = request;
  const packer = new RowPacker(plan.contract.signature, plan.reading, known);
  const readTruth = truthReader(plan);
  const classIndices = plan.contract.classes && new Map(plan.contract.classes.map((label, index) => [label, index]));
  const readWeight = numberReader({ type: 'number', reading: plan.reading.weight?.reading ?? { nullValues: [] } });
  const positions = [plan.inputs, plan.target ?? [], plan.weight ?? []].flat();
  const adapters = columnAdapters(table.columns, plan, known);
  const shares = probabilityNames(plan);
  const names = ['truth', 'predicted', ...shares, ...boundNames(plan), ...weightNames(plan)];
  const range = `${scanOf(table.path)} WHERE file_row_number >= ${firstRow} AND file_row_number < ${firstRow + rowCount}`;
  const countHits = request.rowSketch && hitCounter(request.rowSketch);
  let flags: Flag[] = [];
  let sketchHits = 0;

  await withDatabase(request, async (connection, connect) => {
    await connection.run(`CREATE TABLE predictions (${names.map((name) => `${name} DOUBLE`).join(', ')})`);
    const appender = await connection.createAppender('predictions');
    const chunks = await (
      await connect()
    ).stream(`SELECT ${positions.map((at) => selected(table.columns[at], at)).join(', ')} FROM ${range}`);
    for (let done = 0; done < rowCount;) {
      const chunk = await chunks.fetchChunk();
      if (!chunk?.rowCount) throw new Error(`The Parquet file ended after ${firstRow + done} rows.`);
      const raw = positions.map((position, index) => {
        const [values, adapt] = [rawValues(chunk, index, table.columns[position]), adapters.get(position)];
        return adapt ? values.map(adapt) : values;
      });
      const rows = packer.pack({
        rowCount: chunk.rowCount,
        cell: (row, column) => raw[column][row],
        firstRow: firstRow + done,
      });
      if (plan.isStrict && rows.flags.length > 0) {
        const { code, message } = strictRefusal(rows.flags);
        throw new TableError(code, `The job stopped after reading row ${firstRow + done + rows.rowCount}. ${message}`);
      }
      flags = mergeFlags([...flags, ...rows.flags]);
      sketchHits += countHits?.(rows) ?? 0;
      const answers = await answer(session, rows);
      checkFinite(answers, firstRow + done);
      const { predictions, probabilities = [], interval } = answeredAs(plan.asked ?? {}, answers, plan.contract);
      const column = (valueOf: (row: number) => number) =>
        new Float64Array(predictions.length).map((_, row) => valueOf(row));
      append(appender, [
        column((row) => (plan.target === undefined ? NaN : readTruth(raw[plan.inputs.length][row]))),
        column((row) => classIndices?.get(predictions[row]) ?? Number(predictions[row])),
        ...shares.map((_, at) => column((row) => probabilities[row * shares.length + at])),
        ...boundNames(plan).map((_, at) => column((row) => interval?.bounds[2 * row + at] ?? NaN)),
        ...weightNames(plan).map(() => column((row) => readWeight(raw[plan.inputs.length + 1][row]) ?? NaN)),
      ]);
      onProgress((done += chunk.rowCount) / rowCount);
    }
    appender.closeSync();
    const kept =
      plan.kept.length > 0 ? `(SELECT ${plan.kept.map(storedName).join(', ')} FROM ${range}) POSITIONAL JOIN` : '';
    await connection.run(
      `COPY (FROM ${kept} predictions) TO ${sqlString(outputPath)} (${parquetFormat(plan.kept.length + names.length)})`,
    );
  });
  return { flags, sketchHits };
}
