import type { DuckDBConnection } from '@duckdb/node-api';
import { runUsersSql } from '../sql/sandbox.js';
import { scanOf, type TableFile } from '../table-file.js';

/**
 * Tracks the rows that remain after each cleaning step. It stores only row numbers, so that no step copies the table.
 */
export class RowSelection {
  count: number;
  /** A SQL relation of the remaining rows: the stored columns and `row_id`, the row's number in the file. */
  relation: string;
  private readonly all: string;
  private narrowings = 0;

  constructor(
    private readonly connection: DuckDBConnection,
    table: TableFile,
  ) {
    this.all = `(SELECT *, file_row_number AS row_id FROM ${scanOf(table.path)})`;
    this.relation = this.all;
    this.count = table.rowCount;
  }

  /** Keeps the rows whose ids `select` returns, and returns the number of rows removed. */
  async narrow(select: string): Promise<number> {
    const [previous, kept] = [`kept_${this.narrowings}`, `kept_${++this.narrowings}`];
    await runUsersSql(this.connection, `CREATE TEMP TABLE ${kept}(row_id) AS ${select}`);
    await this.connection.run(`DROP TABLE IF EXISTS ${previous}`);
    this.relation = `(FROM ${this.all} SEMI JOIN ${kept} USING (row_id))`;
    const before = this.count;
    this.count = Number((await this.connection.runAndReadAll(`SELECT count(*) FROM ${this.relation}`)).value(0, 0));
    return before - this.count;
  }

  keepWhere(conditions: readonly string[]): Promise<number> {
    return this.narrow(`SELECT row_id FROM ${this.relation} WHERE ${['true', ...conditions].join(' AND ')}`);
  }
}
