// Compares the CPU time of a profile with that of DuckDB's own aggregates, on one thread.
// Usage: npm run bench:profile -- ROWS COLUMNS
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { aggregate } from '../dist/compute/tables/aggregate.js';
import { sqlString, withDatabase } from '../dist/compute/tables/database.js';
import { profileTable } from '../dist/compute/tables/profile/profile.js';
import { storedName } from '../dist/compute/tables/table-schema.js';

const [rowCount = 1_000_000, columnCount = 28] = process.argv.slice(2).map(Number);
const names = Array.from({ length: columnCount }, (_, index) => storedName(index));
const folder = mkdtempSync(join(tmpdir(), 'fitserve-profile-'));
const path = join(folder, 'table.parquet');

/** Columns have 100, 10,000 or a billion possible values in turn, and every fourth is missing in 5% of the rows. */
function columnSql(name, index) {
  const value = `(hash(i * ${columnCount} + ${index}) % ${[100, 10_000, 1e9][index % 3]}) / 7`;
  return `${index % 4 === 0 ? `if(hash(i + ${index}) % 20 = 0, NULL, ${value})` : value} AS ${name}`;
}

async function report(label, work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  console.log(`${label}: ${((user + system) / 1e6).toFixed(1)} s of CPU`);
}

const inDuckDb = (work) => withDatabase({ threads: 1 }, work);

try {
  await inDuckDb((connection) =>
    connection.run(`COPY (SELECT ${names.map(columnSql).join()} FROM range(${rowCount}) t(i)) TO ${sqlString(path)}`),
  );
  const columns = names.map((name) => ({ name, type: 'number' }));
  await report('Whole profile', () => profileTable({ path, columns, rowCount, chosen: names, threads: 1 }));
  // The DuckDB queries leave out top values, whiskers and histograms, which would need further passes.
  await report('DuckDB, column statistics', () =>
    inDuckDb(async (connection) => {
      for (const x of names)
        await connection.run(`SELECT count(${x}), count(DISTINCT ${x}), min(${x}), max(${x}), avg(${x}),
          stddev_samp(${x}), quantile_cont(${x}, [0.25, 0.5, 0.75]), mode(${x}) FROM ${sqlString(path)}`);
    }),
  );
  const pairs = names.flatMap((x, index) => names.slice(0, index).map((y) => `corr(${x}, ${y})`));
  await report('DuckDB, correlations', () => inDuckDb((connection) => aggregate(connection, sqlString(path), pairs)));
} finally {
  rmSync(folder, { recursive: true });
}
