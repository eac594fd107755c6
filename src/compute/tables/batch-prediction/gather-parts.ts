import { BIGINT, BOOLEAN, DOUBLE, LIST, listValue, VARCHAR, type DuckDBConnection } from '@duckdb/node-api';
import { join } from 'node:path';
import { Frame } from '../../ml/data/frame.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { plural, quote } from '../../../shared/messages.js';
import { measure } from '../../ml/evaluation/evaluation.js';
import type { Metrics } from '../../ml/evaluation/metrics/metric-names.js';
import { taskOf } from '../../ml/onnx/contract.js';
import type { Label } from '../../ml/data/task.js';
import { sqlString, withDatabase } from '../database.js';
import { loadColumns } from '../load-columns.js';
import type { Resources } from '../sql/sandbox.js';
import { parquetFormat, storeTable, type StoredTable } from '../store-table.js';
import { storedName, type TableColumn } from '../table-schema.js';
import { boundNames, probabilityNames, UNKNOWN_TRUTH, weightNames } from './predict-part.js';
import type { BatchPredictionPlan } from './plan.js';
import { tallyWarnings, type PartTally, type Provenance } from './tally.js';

/** Metrics need all their rows in memory, in two copies. Above this many doubles, they are computed on a sample. */
const MAX_MEASURED_CELLS = 30_000_000;

export interface GatherRequest extends Resources {
  plan: BatchPredictionPlan;
  /** The columns of the input dataset. */
  columns: TableColumn[];
  /** The Parquet files of the parts, in row order. */
  partPaths: string[];
  tallies: PartTally[];
  provenance: Provenance;
  folder: string;
  outputPath: string;
}

/** Returns SQL that maps a class index to its label. The labels are bound as a parameter to prevent SQL injection. */
async function labelExpression(connection: DuckDBConnection, classes: Label[]): Promise<string> {
  const areIntegers = classes.every(Number.isSafeInteger);
  const type = areIntegers
    ? BIGINT
    : typeof classes[0] === 'string'
      ? VARCHAR
      : typeof classes[0] === 'boolean'
        ? BOOLEAN
        : DOUBLE;
  await connection.run(
    'SET VARIABLE labels = $1',
    [listValue(areIntegers ? classes.map(BigInt) : classes)],
    [LIST(type)],
  );
  return `getvariable('labels')[predicted::INTEGER + 1]`;
}

async function measureParts(
  connection: DuckDBConnection,
  { plan, folder, threads }: GatherRequest,
): Promise<{ metrics?: Metrics; warnings: Warning[] }> {
  const weight = plan.weight === undefined ? '1' : 'weight';
  // DuckDB sorts NaN above every number.
  const measured = `isfinite(truth) AND isfinite(${weight}) AND ${weight} > 0`;
  const unweighable = `isfinite(truth) AND (isnan(${weight}) OR ${weight} < 0)`;
  const counts = await connection.runAndReadAll(
    `SELECT count(*) FILTER (${measured}), count(*) FILTER (truth = '${UNKNOWN_TRUTH}'::DOUBLE), count(*) FILTER (${unweighable}) FROM parts`,
  );
  const [known, unknown, withoutWeight] = counts.getRows()[0].map(Number);
  const shares = probabilityNames(plan);
  const names = ['truth', 'predicted', ...shares, ...weightNames(plan)];
  const oneIn = Math.ceil((known * names.length) / MAX_MEASURED_CELLS);
  const warnings: Warning[] = [];
  if (unknown > 0)
    warnings.push({
      code: 'unknown_targets',
      message: `The metrics leave out ${unknown} rows whose target is unreadable, or a class that the model does not have.`,
    });
  if (withoutWeight > 0)
    warnings.push({
      code: 'unusable_weights',
      message: `The metrics leave out ${plural(withoutWeight, 'row')} whose weight in ${quote(plan.reading.weight?.name)} is missing, unreadable or negative.`,
    });
  if (oneIn > 1)
    warnings.push({
      code: 'metrics_on_sample',
      message: `The metrics are from one in ${oneIn} of the ${known} rows that have a target.`,
    });
  if (known === 0) return { warnings };

  const path = join(folder, 'measured.parquet');
  const rows = `SELECT ${names.map((name, at) => `${name} AS ${storedName(at)}`).join(', ')} FROM parts WHERE ${measured} AND hash(file_index, file_row_number) % ${oneIn} = 0`;
  await connection.run(`COPY (${rows}) TO ${sqlString(path)} (${parquetFormat(names.length)})`);
  const frame = Frame.of(
    await loadColumns(
      path,
      names.map((name) => ({ name, type: 'number' })),
      names,
      threads,
    ),
  );
  const probabilities = new Float64Array(frame.rowCount * shares.length);
  shares.forEach((name, at) =>
    frame.numbers(name).forEach((share, row) => (probabilities[row * shares.length + at] = share)),
  );
  const target = {
    name: plan.contract.target,
    task: taskOf(plan.contract),
    values: frame.numbers('truth'),
    weights: plan.weight === undefined ? undefined : frame.numbers('weight'),
  };
  return { metrics: measure(target, { values: frame.numbers('predicted'), probabilities }), warnings };
}

/** Concatenates the parts into one dataset, and computes metrics if the input has the target column. */
export function gatherParts(request: GatherRequest): Promise<StoredTable & { metrics?: Metrics }> {
  const { plan, partPaths, outputPath } = request;
  const { classes } = plan.contract;
  return withDatabase(request, async (connection) => {
    const files = `read_parquet([${partPaths.map(sqlString).join(', ')}], hive_partitioning = false)`;
    await connection.run(`CREATE VIEW parts AS SELECT *, file_index, file_row_number FROM ${files}`);
    const prediction = classes ? await labelExpression(connection, classes) : 'predicted';
    const list = [
      ...plan.kept.map(storedName),
      prediction,
      ...probabilityNames(plan).slice(0, plan.shownClasses.length),
      ...boundNames(plan),
    ];
    const table = await storeTable(connection, {
      from: `(SELECT ${list.join(', ')} FROM parts)`,
      parquetPath: outputPath,
      names: plan.names,
    });
    const { metrics, warnings } =
      plan.target === undefined ? { warnings: [] } : await measureParts(connection, request);
    const columns = table.columns.map((column, at) =>
      at < plan.kept.length ? request.columns[plan.kept[at]] : column,
    );
    return {
      rowCount: table.rowCount,
      columns,
      metrics,
      warnings: [...plan.warnings, ...tallyWarnings(request.tallies, table.rowCount, request.provenance), ...warnings],
    };
  });
}
